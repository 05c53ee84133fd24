"""Recognises Snapread's own exports, in which every name is meant as it stands."""

from app.files.tables.table import Table

# Only the observations of a count study have it.
KIND_COLUMN = "study_kind"


def is_observations(table: Table) -> bool:
    return _has(table, "id", "observed_at", "subject", "activity", "count", "source", "status")


def is_count(table: Table) -> bool:
    return is_observations(table) and _has(table, KIND_COLUMN)


def is_summary(table: Table) -> bool:
    return _has(table, "activity", "count", "share", "lower", "upper") and not is_pages(table)


def is_pages(table: Table) -> bool:
    return _has(table, "page", "activity", "share", "lower", "upper")


def _has(table: Table, *names: str) -> bool:
    return None not in map(table.find, names)
