"""What Snapread's own workbook says of its study, beside the observations."""

from collections import Counter
from typing import Any, NamedTuple
from zoneinfo import available_timezones

from app.errors import SnapreadError
from app.files import own_headings
from app.files.names import fold
from app.files.tables.table import Table
from app.files.tables.worksheet import OLD_OFFICE, ZIP, Workbook, Worksheet

_RULES = ("adjusted", "cautious", "typical")


class Settings(NamedTuple):
    """`activities` have the fields of a new activity.

    `scheduled` is whether the study had rounds or moments drawn, and so a working time.
    """

    half_width: float
    confidence: float
    verdict_on: str
    activities: list[dict[str, Any]]
    timezone: str | None
    scheduled: bool
    response_rate: float | None


def settings_of(content: bytes) -> Settings | None:
    """None for any other file, and for a workbook whose summary was removed or spoilt."""
    if not content.startswith((ZIP, OLD_OFFICE)):
        return None
    try:
        return _read(Workbook(content))
    except (SnapreadError, KeyError, IndexError, ValueError):
        return None


def _read(book: Workbook) -> Settings:
    summary = _records(book, "summary")
    targets = [float(row["target_half_width"] or 0) for row in summary]
    usual = Counter(filter(None, targets)).most_common(1)[0][0]
    activities = [
        {"name": row["activity"], "group": row["group"]}
        | ({} if target == usual else _own_target(target))
        | ({"counts_as": row["counts_as"]} if row.get("counts_as") else {})
        for row, target in zip(summary, targets, strict=True)
    ]
    rule = summary[0].get("verdict_on", "adjusted")
    rates = [row.get("response_rate") for row in _records(book, "response")]
    facts = [cell for _number, cells in _sheet(book, "method") or () for cell in cells]
    zones = available_timezones()
    return Settings(
        usual,
        float(summary[0]["confidence"]),
        rule if rule in _RULES else "cautious",
        activities,
        # A study that has moved lists its zones, the present one last.
        next((name for cell in facts[::-1] if (name := cell.split(" → ")[-1]) in zones), None),
        any(len(list(_sheet(book, name) or ())) > 1 for name in ("schedule", "moments")),
        float(rates[0]) if rates and rates[0] else None,
    )


def _own_target(target: float) -> dict[str, Any]:
    """A relative target comes as the points that it stood for."""
    return {"target_kind": "absolute", "target": target} if target else {"target_kind": "none"}


def _sheet(book: Workbook, name: str) -> Worksheet | None:
    titles = {fold(one[name]) for one in own_headings.in_every_language(own_headings.sheet_names)}
    return next((Worksheet(book, one) for one in book.names if fold(one) in titles), None)


def _records(book: Workbook, name: str) -> list[dict[str, str]]:
    """By the columns' names in CSV files."""
    if (sheet := _sheet(book, name)) is None:
        return []
    table = Table(sheet, 1, "leave")
    english = {
        fold(heading): column
        for headings in own_headings.in_every_language(own_headings.headings)
        for column, heading in headings.items()
        if fold(table.headings[0]) in map(fold, headings.values())
    }
    columns = [english.get(fold(one), one) for one in table.headings]
    return [dict(zip(columns, cells, strict=True)) for _number, cells in table]
