"""Warnings about subjects whom nobody will look at, and shifts that hold nobody."""

from collections.abc import Sequence

from app.language import _, ngettext
from app.studies import descriptions, devices
from app.studies.model import Study
from app.studies.shifts import crews
from app.studies.shifts.unlisted import unlisted


def about_shifts(study: Study) -> list[str]:
    found = []
    if empty := crews.empty_shifts(study):
        text = _(
            "Nobody is in the shift %(shifts)s. Give it a crew in Settings, or take it out of "
            "the schedule.",
            shifts=", ".join(empty),
        )
        found.append(text)
    if idle := crews.in_no_shift(study):
        text = ngettext(
            "%(names)s is in none of the schedule's shifts, and is left out. Tick a shift in "
            "Settings.",
            "%(names)s are in none of the schedule's shifts, and are left out. Tick their "
            "shifts in Settings.",
            len(idle),
            names=descriptions.names([one.name for one in idle]),
        )
        found.append(text)
    return found


def about_observers(study: Study, joined: Sequence[devices.Device]) -> list[str]:
    if not (found := unlisted(study, joined)):
        return []
    text = ngettext(
        "%(names)s is on no observer's list, so no tablet asks for it. Add it to an observer's "
        "part under Field → Observers.",
        "%(names)s are on no observer's list, so no tablet asks for them. Add them to an "
        "observer's part under Field → Observers.",
        len(found),
        names=descriptions.names([one.name for one in found]),
    )
    return [text]
