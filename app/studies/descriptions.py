"""A study's choices in words. Each stands by itself, or after a colon."""

from collections.abc import Mapping
from typing import Any

from app import words
from app.language import N_, _, ngettext, pgettext
from app.studies.model import VerdictOn
from app.studies.self_report.terms import UNITS, unit_of

SPEAKS_FOR: dict[VerdictOn, str] = {
    "adjusted": N_("the days observed (adjusted limits)"),
    "cautious": N_("the days observed"),
    "typical": N_("a typical week"),
}


def names(listed: list[str], most: int = 5) -> str:
    shown = ", ".join(_("“%(name)s”", name=name) for name in listed[:most])
    if len(listed) <= most:
        return shown
    return _("%(names)s and %(more)s more", names=shown, more=words.number(len(listed) - most))


def target(half_width: float, confidence: float, strict: bool, minimum_n: int) -> str:
    blanks = {
        "points": words.plain(half_width * 100),
        "confidence": words.exact_percent(confidence),
    }
    if minimum_n and strict:
        return ngettext(
            "±%(points)s points at %(confidence)s with strict stopping "
            "and at least %(count)s observation",
            "±%(points)s points at %(confidence)s with strict stopping "
            "and at least %(count)s observations",
            minimum_n,
            **blanks,
        )
    if minimum_n:
        return ngettext(
            "±%(points)s points at %(confidence)s and at least %(count)s observation",
            "±%(points)s points at %(confidence)s and at least %(count)s observations",
            minimum_n,
            **blanks,
        )
    if strict:
        return _("±%(points)s points at %(confidence)s with strict stopping", **blanks)
    return _("±%(points)s points at %(confidence)s", **blanks)


def length(minutes: int) -> str:
    unit = unit_of([minutes])
    count = minutes // UNITS[unit]
    if unit == "days":
        return ngettext("%(count)s day", "%(count)s days", count)
    if unit == "hours":
        return ngettext("%(count)s hour", "%(count)s hours", count)
    return ngettext("%(count)s minute", "%(count)s minutes", count)


def reminders(minutes: list[int]) -> str:
    return ", ".join(map(length, minutes)) or pgettext("reminders", "none")


def rounds(per_shift: int, by_length: bool, people: int = 0) -> str:
    if people:
        return ngettext(
            "%(count)s moment in the longest shift for a roster of %(people)s",
            "%(count)s moments in the longest shift for a roster of %(people)s",
            per_shift,
            people=words.number(people),
        )
    if by_length:
        return ngettext(
            "%(count)s round in the longest shift and the others by length",
            "%(count)s rounds in the longest shift and the others by length",
            per_shift,
        )
    return ngettext("%(count)s round a shift", "%(count)s rounds a shift", per_shift)


_MOVED = {
    "n": N_("Observations that count: from %(old)s to %(new)s."),
    "left_out": N_("Observations left out of the typical week: from %(old)s to %(new)s."),
    "hours": N_("Hours a week: from %(old)s to %(new)s."),
    "working_hours": N_("Working hours a week: from %(old)s to %(new)s."),
    "days": N_("Days observed: from %(old)s to %(new)s."),
    "hour": N_("Observations in the hour from %(name)s: from %(old)s to %(new)s."),
    "share": N_("Share of “%(name)s”: from %(old)s to %(new)s."),
    "typical": N_("Share of “%(name)s” in a typical week: from %(old)s to %(new)s."),
    "shift": N_("Observations in the shift %(name)s: from %(old)s to %(new)s."),
}


def moved_figure(move: Mapping[str, Any]) -> str:
    """A whole sentence, from the facts that `results/changes/impact.py` stores."""

    def written(value: float | None) -> str:
        if value is None:
            return pgettext("figure", "none")
        return words.percent(value) if move["what"] in ("share", "typical") else words.plain(value)

    old, new = written(move["old"]), written(move["new"])
    return _(_MOVED[move["what"]], name=move["name"], old=old, new=new)
