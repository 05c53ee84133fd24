"""A row for each subject and a column for each round, with activities in the cells."""

from collections import Counter

from app.files import vocabulary
from app.files.candidates import label_patterns
from app.files.candidates.mapping_draft import Draft, Unclear
from app.files.layouts import grid
from app.files.layouts.wide_to_long import Look
from app.files.mapping import Mapping
from app.files.names import fold
from app.files.tables.table import Table
from app.language import _

_ROUNDS = vocabulary.ROUND | vocabulary.TIME | {"obs", "observation", "scan", "sample", "visit"}


def recognise(draft: Draft) -> str | None:
    columns = [] if draft.names_the_activity() else grid.alike(draft)
    if not columns:
        return None
    headings, labels = [one.name for one in columns], grid.labels(draft, columns)
    stem = label_patterns.shared_stem(headings)
    if label_patterns.are_times(headings) or stem in _ROUNDS:
        return "rounds_across"
    timed = any(one.holds_times or one.key in _ROUNDS for one in labels)
    if timed or stem in vocabulary.SUBJECT:
        return None
    if any(one.key in vocabulary.SUBJECT for one in labels) and stem not in vocabulary.ANY_ACTIVITY:
        if stem is not None or label_patterns.are_days(headings):
            return "rounds_across"
    elif not any(
        one.holds_words
        and label_patterns.shared_stem(one.values) not in _ROUNDS
        and not label_patterns.are_days(one.values)
        and not label_patterns.are_times(one.values)
        for one in labels
    ):
        return None
    raise Unclear(
        _("The cells hold activities, but the rounds could run down or across."),
        "rounds_across",
        "subjects_across",
        "rows",
    )


def settle(draft: Draft) -> None:
    grid.settle(draft)
    fields, columns = draft.fields, draft.taken()
    if not fields["subject_column"]:
        labels = grid.labels(draft, columns)
        named = [one for one in labels if one.key in vocabulary.SUBJECT]
        free = [one for one in labels if one in draft.body() and not one.is_detail]
        # Of several, the one that tells most rows apart; names rather than numbers.
        ranked = sorted(free, key=lambda one: (one.holds_words, len(set(one.values))))
        fields["subject_column"] = next((one.name for one in [*named, *ranked[::-1]]), "")
    draft.settle_dated_headings()


class RoundsAcross(grid.Grid):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        headings = mapping.tally_columns or []
        fills = ["round"]
        if all(map(label_patterns.is_date, headings)):
            fills.append("date")
        elif all(map(label_patterns.start_of, headings)):
            fills.append("time")
        super().__init__(table, mapping, *fills)
        self._starts = [label_patterns.start_of(heading) or "" for heading in self.headings]
        self._subject_at = table.find(mapping.subject_column or "")
        shared = [mapping.date_column, mapping.day_column, *(mapping.round_columns or ())]
        self._shared = [at for name in shared if name and (at := table.find(name)) is not None]
        self._met: Counter[tuple[str, str]] = Counter()

    def looks(self, number: int, cells: list[str]) -> list[Look] | None:
        found = self.filled(number, cells)
        if found is None:
            return None
        block = " ".join(fold(cells[at])[:40] for at in self._shared)
        if self._subject_at is not None and (subject := fold(cells[self._subject_at])):
            # A subject's second row is of other rounds, as where each day has a block of rows.
            self._met[block, subject] += 1
            block += f" {self._met[block, subject]}"
        return [
            Look(name, round=f"{block} {at}", date=self.headings[at], time=self._starts[at])
            for at, name in found
        ]
