"""A row for each observation and a column for each group, with the activity in one of them."""

from collections import Counter

from app.files import vocabulary
from app.files.candidates.mapping_draft import Draft
from app.files.column_profiles import Column
from app.files.layouts import grid
from app.files.layouts.wide_to_long import Look
from app.files.mapping import Mapping
from app.files.names import fold
from app.files.tables.table import Table


def recognise(draft: Draft) -> str | None:
    columns = [] if draft.names_the_activity() else _groups(draft)
    spread = Counter(name for one in columns for name in set(map(fold, one.values)))
    # An activity keeps to its group, but for the odd "Other".
    apart = 3 * sum(count > 1 for count in spread.values()) <= len(spread)
    return "groups_across" if columns and apart else None


def settle(draft: Draft) -> None:
    if not draft.fields["tally_columns"]:
        draft.take(_groups(draft))


def _groups(draft: Draft) -> list[Column]:
    """The columns of which a row fills one, as a rule."""
    sparse = [one for one in grid.word_columns(draft) if len(one.values) < len(one.cells)]
    filled = ([not vocabulary.is_missing(cell) for cell in one.cells] for one in sparse)
    rows = list(zip(*filled, strict=True))
    # A column of remarks is never filled alone.
    alone = {row.index(True) for row in rows if sum(row) == 1}
    single = sum(sum(row[at] for at in alone) == 1 for row in rows)
    if len(alone) < 2 or 3 * single < 2 * len(rows):
        return []
    found = sparse[min(alone) : max(alone) + 1]
    # A rare group may have nothing in the rows that were looked at.
    unseen = [one for one in draft.body() if one.key and not (one.values or one.is_detail)]
    return sorted([*found, *unseen], key=draft.place)


class GroupsAcross(grid.Grid):
    one_a_row = True

    def __init__(self, table: Table, mapping: Mapping) -> None:
        super().__init__(table, mapping, "group")

    def looks(self, number: int, cells: list[str]) -> list[Look] | None:
        found = self.filled(number, cells)
        return None if found is None else [Look(name, self.names[at]) for at, name in found]
