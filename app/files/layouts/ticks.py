"""The paper form: a row for each observation, with a tick in the column of its activity."""

from functools import partial

from app.files import limits, vocabulary
from app.files.candidates.mapping_draft import Draft, Unclear
from app.files.cells.tick_marks import count_marks, crosses_mean_no, read_tick
from app.files.cells.total_words import first_filled, is_called_figure, is_called_total
from app.files.cells.values import BadCell
from app.files.column_profiles import Column, is_number, profile
from app.files.layouts.base import activity_name, cell_reader, too_many_activities
from app.files.layouts.wide_to_long import Look, Unfolded
from app.files.mapping import Mapping
from app.files.messages import quote
from app.files.tables.table import Table
from app.language import N_, _


def recognise(draft: Draft) -> str | None:
    columns = [] if draft.names_the_activity() else _boxes(draft)
    if len(columns) < 2:
        return None
    numbers = [number for one in columns for number in one.numbers]
    if 10 * sum(number > 1 for number in numbers) > len(columns[0].cells):
        return None
    crosses = _crosses_tick(columns)
    rows = [sum(row) for row in zip(*(_ticked(one, crosses) for one in columns), strict=True)]
    others = [one for one in draft.body() if one.values and one not in columns]
    counts = {one.name for one in draft.count_columns() if not (one.first or one.is_summary)}
    if any(one.name in counts and set(one.values) != {"1"} for one in others):
        return None
    # Beside a column of words, ticks may be flags on the activity that it names.
    worded = any(one.holds_words and not one.is_detail for one in others)
    if worded and sum(any(_ticked(one)) for one in columns) < 2:
        return None
    return "ticks" if rows.count(1) >= (0.9 if worded else 0.6) * len(rows) else None


def settle(draft: Draft) -> None:
    if not draft.fields["tally_columns"]:
        draft.take(_boxes(draft))


def _crosses_tick(columns: list[Column]) -> bool:
    return not crosses_mean_no({cell for one in columns for cell in one.cells})


def _ticked(column: Column, crosses: bool = True) -> list[bool]:
    ticks = {cell for cell in set(column.cells) if read_tick(cell, crosses)}
    return [cell in ticks for cell in column.cells]


def _marked(column: Column) -> bool:
    return column.holds_marks or (any(_ticked(column)) and len(column.values) < len(column.cells))


def _boxes(draft: Draft) -> list[Column]:
    """The columns of tick boxes. One with a heading and no tick is an activity never seen."""
    found = [
        one
        for one in draft.body()
        if one.key
        and not (one.first and one.runs_on and min(one.numbers) > 0)
        and not (one.is_summary or one.is_label or (one.is_detail and not _marked(one)))
        and (not one.values or one.mostly(lambda value: read_tick(value) is not None))
    ]
    # A column that is ticked throughout, beside others that share out the rows, is their total.
    partly = [one for one in found if not all(_ticked(one))]
    rows = list(zip(*map(_ticked, partly), strict=True))
    return partly if rows and sum(map(any, rows)) >= 0.9 * len(rows) else found


def _read(cell: str, crosses: bool) -> bool:
    ticked = read_tick(cell, crosses)
    if ticked is None and (is_number(cell) or count_marks(cell)):
        reason = _("%(cell)s is a count among ticks.", cell=quote(cell))
        raise Unclear(reason, "tallies")
    if ticked is None:
        raise BadCell(N_("%(cell)s is not a tick. Write x, or leave the cell blank."))
    return ticked


class Ticks(Unfolded):
    one_a_row = True

    def __init__(self, table: Table, mapping: Mapping) -> None:
        super().__init__(table, mapping, "activity")
        if len(self.columns) > limits.MAX_ACTIVITIES:
            raise too_many_activities(_("Choose fewer columns."))
        self.listed = list(map(activity_name, self.headings))
        crosses = _crosses_tick([one for one in profile(table) if one.name in self.columns])
        read = partial(_read, crosses=crosses)
        self._readers = [cell_reader(table, column, read) for column in self.columns]
        self._all = [0] * len(self.columns)
        self._since_total = [0] * len(self.columns)

    def looks(self, number: int, cells: list[str]) -> list[Look] | None:
        if number not in self.kept and self._is_total(cells):
            self._since_total = [0] * len(self.columns)
            return None
        ticked = [at for at, read in enumerate(self._readers) if read(number, cells)]
        for at in ticked:
            self._all[at] += 1
            self._since_total[at] += 1
        return [Look(self.listed[at]) for at in ticked]

    def saw_none(self, cells: list[str]) -> bool:
        return any(not vocabulary.is_missing(cells[at]) for at in self.places)

    def _is_total(self, cells: list[str]) -> bool:
        if is_called_total(first := first_filled(cells)) or is_called_figure(first):
            return True
        texts = [cells[at].strip() or "0" for at in self.places]
        if any(text.endswith("%") and is_number(text[:-1]) for text in texts):
            return True
        return any(
            max(sums) > 1 and texts == list(map(str, sums))
            for sums in (self._all, self._since_total)
        )
