"""Recognises Snapread's own exports, in which every name is meant as it stands."""

from itertools import islice

from app import kinds
from app.files.cells.formula_guard import unguard
from app.files.names import fold
from app.files.tables.table import Table

# The observations of the plain kind of study do not have it.
KIND_COLUMN = "study_kind"
DELAY_COLUMN = "delay"
CLASS_COLUMN = "counts_as"
RUN_COLUMN = "run_id"


def is_observations(table: Table) -> bool:
    return _has(table, "id", "observed_at", "subject", "activity", "count", "source", "status")


def kind_of(table: Table) -> kinds.KindName:
    at = table.find(KIND_COLUMN)
    if at is None or not is_observations(table):
        return kinds.OBSERVE.name
    named = [cells[at].strip() for _number, cells in islice(table, 1)]
    marked = (one.name for one in kinds.ALL.values() if one.badge and one.name in named)
    return next(marked, kinds.COUNT.name)


def is_count(table: Table) -> bool:
    return kinds.of(kind_of(table)).head_count


def is_self_report(table: Table) -> bool:
    return kinds.of(kind_of(table)).moments


def is_summary(table: Table) -> bool:
    return _has(table, "activity", "count", "share", "lower", "upper") and not is_pages(table)


def is_pages(table: Table) -> bool:
    return _has(table, "page", "activity", "share", "lower", "upper")


def classes_of(table: Table) -> dict[str, str]:
    """What each activity counts as, by folded name. Empty for any other file."""
    name, own = table.find("activity"), table.find(CLASS_COLUMN)
    if name is None or own is None or not (is_observations(table) or is_summary(table)):
        return {}
    pairs = {(cells[name], cells[own]) for _number, cells in table}
    return {fold(unguard(activity)): counts_as.strip() for activity, counts_as in sorted(pairs)}


def _has(table: Table, *names: str) -> bool:
    return None not in map(table.find, names)
