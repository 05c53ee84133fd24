"""Recognises Snapread's own exports, in which every name is meant as it stands."""

from itertools import islice
from typing import Literal

from app.files.tables.table import Table

# Only the observations of a count or a self-report study have it.
KIND_COLUMN = "study_kind"
DELAY_COLUMN = "delay"


def is_observations(table: Table) -> bool:
    return _has(table, "id", "observed_at", "subject", "activity", "count", "source", "status")


def is_count(table: Table) -> bool:
    return is_observations(table) and _has(table, KIND_COLUMN) and not is_self_report(table)


def is_self_report(table: Table) -> bool:
    at = table.find(KIND_COLUMN)
    if at is None or not is_observations(table):
        return False
    return any(cells[at].strip() == "self_report" for _number, cells in islice(table, 1))


def kind_of(table: Table) -> Literal["observe", "count", "self_report"]:
    return "count" if is_count(table) else "self_report" if is_self_report(table) else "observe"


def is_summary(table: Table) -> bool:
    return _has(table, "activity", "count", "share", "lower", "upper") and not is_pages(table)


def is_pages(table: Table) -> bool:
    return _has(table, "page", "activity", "share", "lower", "upper")


def _has(table: Table, *names: str) -> bool:
    return None not in map(table.find, names)
