"""What the layouts with activities in the cells of several columns share."""

from collections import Counter

from app.files import vocabulary
from app.files.candidates import label_patterns
from app.files.candidates.mapping_draft import Draft
from app.files.cells.tick_marks import read_tick
from app.files.cells.values import read_name
from app.files.column_profiles import Column, is_number, profile
from app.files.layouts.base import activity_name, cell_reader
from app.files.layouts.wide_to_long import Unfolded
from app.files.mapping import Mapping
from app.files.names import fold
from app.files.tables.table import Table


def word_columns(draft: Draft) -> list[Column]:
    return [one for one in draft.body() if one.holds_words and not one.is_detail]


def alike(draft: Draft) -> list[Column]:
    """The columns that share their values, plus those with a similar heading or in between."""
    remarks = vocabulary.NOTE | vocabulary.OBSERVER
    columns = [one for one in draft.body() if one.holds_words and one.key not in remarks]
    names = {one.name: [fold(value) for value in one.values] for one in columns}
    spread = Counter(name for values in names.values() for name in set(values))
    found = [
        one
        for one in columns
        if 2 * sum(spread[name] > 1 for name in names[one.name]) >= len(one.values)
    ]
    if len(found) < 2:
        found = [one for one in columns if label_patterns.stem(one.name) in vocabulary.SUBJECT]
    answers = all(read_tick(name) is not None for one in found for name in names[one.name])
    if len(found) < 2 or answers:
        return []
    stem = label_patterns.shared_stem([one.name for one in found])
    timed = label_patterns.are_times([one.name for one in found])
    first, last = draft.place(found[0]), draft.place(found[-1])

    def belongs(one: Column) -> bool:
        if timed:
            return label_patterns.are_times([one.name])
        if stem is not None:
            return label_patterns.stem(one.name) == stem
        return one in columns and not one.is_detail and first <= draft.place(one) <= last

    return [one for one in draft.body() if one in found or belongs(one)]


def labels(draft: Draft, grid: list[Column]) -> list[Column]:
    """The columns before the grid, whatever they have been taken for."""
    before = draft.whole_body[: draft.place(grid[0])]
    return [one for one in before if one.values]


def settle(draft: Draft) -> None:
    if draft.fields["tally_columns"]:
        return
    grid = alike(draft)
    if not grid:
        # Codes may be numbers, and no two subjects need do the same.
        free = [one for one in draft.body() if one.values and draft.place(one)]
        grid = [one for one in free if not (one.is_detail or one.is_summary or one.holds_times)]
    rest = [one for one in word_columns(draft) if one not in grid] if grid else []
    headings = [one.name for one in grid]
    if label_patterns.shared_stem(headings) is not None or label_patterns.are_times(headings):
        rest = []
    # A subject whose work is like nobody else's looks the same as a column of remarks.
    unclear = [one for one in rest if draft.place(one) and not label_patterns.are_days(one.values)]
    draft.take(grid, unclear)


class Grid(Unfolded):
    def __init__(self, table: Table, mapping: Mapping, *fills: str) -> None:
        super().__init__(table, mapping, "activity", *fills)
        self.names = list(map(activity_name, self.headings))
        self._readers = [cell_reader(table, column, read_name) for column in self.columns]
        columns = profile(table)
        top = [value for at in self.places for value in columns[at].values[:3]]
        self._of_words = 2 * sum(map(is_number, top)) < len(top)

    def filled(self, number: int, cells: list[str]) -> list[tuple[int, str]] | None:
        """Each activity with its place in the grid. None for figures under a grid of words."""
        names = [read(number, cells) for read in self._readers]
        found = [(at, name) for at, name in enumerate(names) if name]
        figures = self._of_words and all(is_number(name.removesuffix("%")) for _at, name in found)
        if len(found) > 1 and figures and number not in self.kept:
            return None
        return None if self.is_called_total(number, cells) else found
