"""A row for each activity, with its counts under days, subjects, shifts or the like."""

from app.files import vocabulary
from app.files.candidates import label_patterns, summed_columns
from app.files.candidates.mapping_draft import Draft, Unclear
from app.files.column_profiles import Column
from app.files.layouts.base import CountReaders, activity_name
from app.files.layouts.wide_to_long import Look, Unfolded
from app.files.mapping import Mapping
from app.files.names import fold
from app.files.tables.table import Table
from app.files.totals.columns import sort_columns
from app.language import _


def recognise(draft: Draft) -> str | None:
    names, columns = draft.activity_columns(), _counted(draft)
    if not names or len(columns) < 2 or draft.place(names[0]) > draft.place(columns[0]):
        return None
    headings, named = [one.name for one in columns], draft.names_the_activity()
    stem, labels = (
        label_patterns.shared_stem(headings),
        draft.whole_body[draft.place(names[-1])].values,
    )
    if not named and (label_patterns.are_days(labels) or label_patterns.are_times(labels)):
        return None
    if label_patterns.are_times(headings) and not label_patterns.is_date(headings[0]):
        return "counts_across"
    # Bare numbers may be the codes of activities, over their tallies.
    if (named or not all(map(str.isdecimal, headings))) and label_patterns.are_days(headings):
        if headings[0].isdecimal() and all(number < 2 for one in columns for number in one.numbers):
            return "counts_across"  # Ticks under the numbers of the looks.
        return "days_across"
    if stem in vocabulary.SUBJECT:
        return "subject_counts"
    listed_once = len(set(map(fold, labels))) == len(labels) > 1
    if named and (summed_columns.parts(draft) or (stem is not None and listed_once)):
        return "counts_across"
    if not named and stem and listed_once and label_patterns.shared_stem(labels) is None:
        reason = _("The activities could be the rows or the columns.")
        raise Unclear(reason, "counts_across", "tallies")
    return None


def settle(draft: Draft) -> None:
    fields = draft.fields
    of_areas = draft.has.head_count and fields["layout"] == "subject_counts"
    if not (fields["activity_column"] or (of_areas and not draft.names_the_activity())):
        draft.choose("activity_column", draft.activity_columns())
    if not fields["tally_columns"]:
        columns = _counted(draft)
        headings = [one.name for one in columns]
        run = label_patterns.days_among(headings) if fields["layout"] == "days_across" else []
        stem = label_patterns.shared_stem(headings[:2])
        run = run or [
            name for name in headings if stem is None or label_patterns.stem(name) == stem
        ]
        # A further column of numbers could be a misspelt day, or a mean.
        odd = [] if summed_columns.parts(draft) else [one for one in columns if one.name not in run]
        if not label_patterns.are_days(headings) and stem is None:
            unclear = sort_columns(columns).may_be_totals
            odd = [one for one in columns if one in odd or one.name in unclear]
        draft.take([one for one in columns if one not in odd], odd)
    if fields["layout"] == "days_across":
        draft.settle_dated_headings()


def _counted(draft: Draft) -> list[Column]:
    if parts := summed_columns.parts(draft):
        return parts
    found = [
        one
        for one in draft.body()
        if one.holds_counts
        and one.key
        and not (one.is_summary or one.is_detail or one.first)
        and one.key not in vocabulary.MAYBE_ACTIVITY
    ]
    if len(found) < 2:
        return []
    totals = sort_columns(found).totals
    found = [one for one in found if one.name not in totals]
    # The counts of a day may go up one by one, as a running number does.
    days = label_patterns.days_among([one.name for one in found if one.is_label])
    return [
        one
        for one in found
        if not one.is_label or one.name in days or label_patterns.stem(one.name) is not None
    ]


class CountsAcross(Unfolded):
    def __init__(self, table: Table, mapping: Mapping) -> None:
        dated = all(map(label_patterns.is_date, mapping.tally_columns or []))
        kept = {"days_across": ["date" if dated else "day"], "subject_counts": ["subject"]}
        fills = kept.get(mapping.layout or "", []) + ["activity"] * (not mapping.activity_column)
        super().__init__(table, mapping, "count", *fills)
        # In a count, a 0 is a visit that found nobody.
        self._blank = "" if mapping.has.head_count else "0"
        self._names = list(map(activity_name, self.headings))
        if mapping.layout == "days_across" and not dated:
            # The second "Mon" is another week's.
            self._names = list(map(activity_name, self.columns))
        self._counts = CountReaders(table)
        self._readers = [self._counts.of(column) for column in self.columns]

    def looks(self, number: int, cells: list[str]) -> list[Look] | None:
        if self.is_called_total(number, cells):
            return None
        counts = [read(number, cells) for read in self._readers]
        pairs = zip(self._names, counts, strict=True)
        filled = [(name, str(count)) for name, count in pairs if count is not None]
        return [
            Look(_("People"), count=count, subject=name, date=name, day=name)
            for name, count in filled or [(self._names[0], self._blank)]
        ]

    def notices(self) -> list[str]:
        return self._counts.notices()
