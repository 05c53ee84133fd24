"""The workbook's sheet names and headings in each language, to write them and to know them again.

`id` and `n` are the same in all. So an exported row is known even where a heading is not.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from app import language
from app.files.names import fold
from app.language import pgettext

T = TypeVar("T")

_NOT_IN_SHEET_NAMES = re.compile(r"[][:*?/\\']")
_LONGEST_SHEET_NAME = 31
_IN_EVERY_EXPORT = {"activity", "count"}
_IN_ONE_KIND = ({"observed_at", "received_at"}, {"share", "lower", "upper"})


def in_every_language(make: Callable[[], T]) -> Iterator[T]:
    for code in (language.ENGLISH, *language.catalogues()):
        yield language.call_in(code, make)


def in_english(given: Sequence[str]) -> list[str]:
    """Any header but that of a translated export comes back as it is."""
    folded = [fold(one) for one in given]
    # Avoids loading every language's catalogue for most files.
    if {"id", "n"}.intersection(folded):
        for translated in in_every_language(headings):
            columns = {fold(heading): column for column, heading in translated.items()}
            found = {columns.get(one) for one in folded}
            if any(_IN_EVERY_EXPORT | kind <= found for kind in _IN_ONE_KIND):
                return [columns.get(key, one) for key, one in zip(folded, given, strict=True)]
    return list(given)


def observation_sheets() -> set[str]:
    return {fold(names["observations"]) for names in in_every_language(sheet_names)}


def front_sheets() -> set[str]:
    return {fold(names["front"]) for names in in_every_language(sheet_names)}


def sheet_names() -> dict[str, str]:
    """As far as Excel allows them."""
    names = {
        "front": pgettext("workbook sheet", "At a glance"),
        "summary": pgettext("workbook sheet", "Summary"),
        "pages": pgettext("workbook sheet", "Pages"),
        "observations": pgettext("workbook sheet", "Observations"),
        "schedule": pgettext("workbook sheet", "Schedule"),
        "corrections": pgettext("workbook sheet", "Corrections"),
        "questions": pgettext("workbook sheet", "Questions"),
        "head-counts": pgettext("workbook sheet", "Head counts"),
        "moments": pgettext("workbook sheet", "Moments"),
        "response": pgettext("workbook sheet", "Response"),
        "method": pgettext("workbook sheet", "Method"),
    }
    return {
        key: _NOT_IN_SHEET_NAMES.sub("", name)[:_LONGEST_SHEET_NAME] for key, name in names.items()
    }


def headings() -> dict[str, str]:
    """By the column's name in CSV files, which is also its English heading."""
    return {
        "activity": pgettext("workbook heading", "activity"),
        "group": pgettext("workbook heading", "group"),
        "count": pgettext("workbook heading", "count"),
        "share": pgettext("workbook heading", "share"),
        "lower": pgettext("workbook heading", "lower"),
        "upper": pgettext("workbook heading", "upper"),
        "half_width": pgettext("workbook heading", "half_width"),
        "required_n": pgettext("workbook heading", "required_n"),
        "adjusted_lower": pgettext("workbook heading", "adjusted_lower"),
        "adjusted_upper": pgettext("workbook heading", "adjusted_upper"),
        "design_effect": pgettext("workbook heading", "design_effect"),
        "adjusted_required_n": pgettext("workbook heading", "adjusted_required_n"),
        "target_half_width": pgettext("workbook heading", "target_half_width"),
        "confidence": pgettext("workbook heading", "confidence"),
        "target_met": pgettext("workbook heading", "target_met"),
        "cautious_lower": pgettext("workbook heading", "cautious_lower"),
        "cautious_upper": pgettext("workbook heading", "cautious_upper"),
        "cautious_half_width": pgettext("workbook heading", "cautious_half_width"),
        "cautious_required_n": pgettext("workbook heading", "cautious_required_n"),
        "typical_share": pgettext("workbook heading", "typical_share"),
        "typical_lower": pgettext("workbook heading", "typical_lower"),
        "typical_upper": pgettext("workbook heading", "typical_upper"),
        "typical_half_width": pgettext("workbook heading", "typical_half_width"),
        "typical_days": pgettext("workbook heading", "typical_days"),
        "typical_required_days": pgettext("workbook heading", "typical_required_days"),
        "verdict_on": pgettext("workbook heading", "verdict_on"),
        "counts_as": pgettext("workbook heading", "counts_as"),
        "page": pgettext("workbook heading", "page"),
        "count_on_page": pgettext("workbook heading", "count_on_page"),
        "observed_at": pgettext("workbook heading", "observed_at"),
        "subject": pgettext("workbook heading", "subject"),
        "note": pgettext("workbook heading", "note"),
        "source": pgettext("workbook heading", "source"),
        "round_id": pgettext("workbook heading", "round_id"),
        "scheduled": pgettext("workbook heading", "scheduled"),
        "late": pgettext("workbook heading", "late"),
        "observer": pgettext("workbook heading", "observer"),
        "rating": pgettext("workbook heading", "rating"),
        "received_at": pgettext("workbook heading", "received_at"),
        "status": pgettext("workbook heading", "status"),
        "day_name": pgettext("workbook heading", "day_name"),
        "pooled": pgettext("workbook heading", "pooled"),
        "due_at": pgettext("workbook heading", "due_at"),
        "shift": pgettext("workbook heading", "shift"),
        "sample": pgettext("workbook heading", "sample"),
        "outcome": pgettext("workbook heading", "outcome"),
        "missed_reason": pgettext("workbook heading", "missed_reason"),
        "progress": pgettext("workbook heading", "progress"),
        "subjects_expected": pgettext("workbook heading", "subjects_expected"),
        "subjects_seen": pgettext("workbook heading", "subjects_seen"),
        "subjects_skipped": pgettext("workbook heading", "subjects_skipped"),
        "in_totals": pgettext("workbook heading", "in_totals"),
        "observation_id": pgettext("workbook heading", "observation_id"),
        "kind": pgettext("workbook heading", "kind"),
        "made_at": pgettext("workbook heading", "made_at"),
        "made_by": pgettext("workbook heading", "made_by"),
        "reason": pgettext("workbook heading", "reason"),
        "change": pgettext("workbook heading", "change"),
        "question": pgettext("workbook heading", "question"),
        "any_of": pgettext("workbook heading", "any_of"),
        "choice": pgettext("workbook heading", "choice"),
        "none_of_these": pgettext("workbook heading", "none_of_these"),
        "unanswered": pgettext("workbook heading", "unanswered"),
        "not_asked": pgettext("workbook heading", "not_asked"),
        "area": pgettext("workbook heading", "area"),
        "visits": pgettext("workbook heading", "visits"),
        "empty_visits": pgettext("workbook heading", "empty_visits"),
        "head_count": pgettext("workbook heading", "head_count"),
        "head_count_lower": pgettext("workbook heading", "head_count_lower"),
        "head_count_upper": pgettext("workbook heading", "head_count_upper"),
        "most": pgettext("workbook heading", "most"),
        "capacity": pgettext("workbook heading", "capacity"),
        "fullness": pgettext("workbook heading", "fullness"),
        "delay": pgettext("workbook heading", "delay"),
        "drawn": pgettext("workbook heading", "drawn"),
        "invalid": pgettext("workbook heading", "invalid"),
        "answered": pgettext("workbook heading", "answered"),
        "open": pgettext("workbook heading", "open"),
        "response_rate": pgettext("workbook heading", "response_rate"),
        "required_rate": pgettext("workbook heading", "required_rate"),
        "median_delay": pgettext("workbook heading", "median_delay"),
        "over_5_minutes": pgettext("workbook heading", "over_5_minutes"),
        "run_id": pgettext("workbook heading", "run_id"),
        "runs": pgettext("workbook heading", "runs"),
        "why_no_limits": pgettext("workbook heading", "why_no_limits"),
        "item": pgettext("workbook heading", "item"),
        "value": pgettext("workbook heading", "value"),
    }
