"""Fills in a mapping from a table's headings and cells, or raises a `Question`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from app.errors import Invalid, SnapreadError
from app.files import own_exports
from app.files import vocabulary as words
from app.files.answers.columns import Known, take_by_heading
from app.files.candidates import head_counts, self_reports
from app.files.candidates.mapping_draft import Draft
from app.files.cells.date_order import settle_order
from app.files.cells.dates import read_time, split_moment
from app.files.cells.decimal_times import are_number_times, settle_notation
from app.files.checks.areas_across import settle_areas
from app.files.checks.duration_logs import refuse_a_log, refuse_changes
from app.files.checks.layout_fit import check_layout
from app.files.checks.shares import check_hundreds, refuse_shares
from app.files.column_profiles import Column, offered
from app.files.layouts.recognition import recognise
from app.files.layouts.registry import LAYOUT_SPECS
from app.files.mapping import Mapping
from app.files.messages import Question, listing, quote
from app.files.names import fold
from app.files.tables.table import Table
from app.files.totals import set_aside
from app.files.totals.summaries import columns_beside
from app.language import _

_OF_A_LAYOUT = "activity_column", "group_column", "count_column", "total_column", "tally_columns"
_OWN_COLUMNS = {
    "activity_column": "activity",
    "group_column": "group",
    "date_column": "observed_at",
    "rating_column": "rating",
    "subject_column": "subject",
    "observer_column": "observer",
    "note_column": "note",
    "time_column": "",
    "day_column": "day_name",
}


def resolve(table: Table, given: Mapping, known: Sequence[Known] = ()) -> Mapping:
    """Fill in what the file settles, and raise a `Question` for the first thing it does not.

    Columns come back spelled as in `table.columns`; those that the layout has no use for, empty.
    """
    return resolve_with_notices(table, given, known)[0]


def resolve_with_notices(
    table: Table, given: Mapping, known: Sequence[Known] = ()
) -> tuple[Mapping, list[str]]:
    """Also checks the mapping against the cells, whoever chose it."""
    body, aside = set_aside(table, given)
    resolver = Resolver(body, given.model_dump())
    for step in _steps(resolver, known):
        step()
    # Rows that are in question could mislead the checks, and are asked about first.
    own = own_exports.is_observations(table) or own_exports.is_summary(table)
    if not (own or aside.unclear_totals or aside.unclear_notes):
        for check in (check_layout, check_hundreds, refuse_changes):
            check(resolver)
    return Mapping(**resolver.fields), resolver.notices


def suggest(table: Table, given: Mapping | None = None, known: Sequence[Known] = ()) -> Mapping:
    """A start for a form that a person will check. Open questions stay None, except the layout."""
    fields: dict[str, Any] = (given or Mapping()).model_dump()
    for name, value in fields.items():
        # The choices may have been made for another sheet.
        named = [value] if name.endswith("_column") else value if name.endswith("_columns") else []
        if any(column and table.find(column) is None for column in named or ()):
            fields[name] = None
    resolver = Resolver(set_aside(table, given or Mapping())[0], fields)
    for step in _steps(resolver, known):
        try:
            step()
        except SnapreadError as error:
            if isinstance(error, Question) and error.field == "layout":
                resolver.fields["layout"] = error.choices[0][0]
    return Mapping(**resolver.fields)


def without_details(table: Table, given: Mapping) -> Mapping:
    """For a summary, in which observers, notes and ratings play no part, so are not read.

    Their columns are still no candidates for another role, just as in an import.
    """
    resolver = Resolver(table, given.model_dump())
    resolver.spell_given()
    resolver.guess_details()
    unread = "observer_column", "note_column", "rating_column"
    columns = [*(given.left_out_columns or ()), *filter(None, map(resolver.fields.get, unread))]
    return given.model_copy(update=dict.fromkeys(unread, "") | {"left_out_columns": columns})


class Resolver(Draft):
    def steps(self) -> list[Callable[[], None]]:
        """The order matters: each step chooses among the columns that have no role yet."""
        return [
            self.spell_given,
            self._own_export,
            self._summary_beside,
            self.guess_details,
            partial(refuse_shares, self),
            partial(refuse_a_log, self),
            self._date,
            self._time,
            self._layout,
            self._columns_of_layout,
            partial(settle_areas, self),
            self._group,
            self._time_alone,
            self._date_order,
            self._time_notation,
        ]

    def spell_given(self) -> None:
        for field, value in self.fields.items():
            if value and field.endswith("_column"):
                self.fields[field] = self._spelled(field, value) if value.strip() else ""
            elif value and field.endswith("_columns"):
                names = (self._spelled(field, name) for name in value if name.strip())
                self.fields[field] = list(dict.fromkeys(names))

    def _spelled(self, field: str, name: str) -> str:
        at = self.table.find(name)
        if at is None:
            raise Question(
                _(
                    "The file has no column %(name)s. Choose %(columns)s.",
                    name=quote(name),
                    columns=listing(self.table.columns, "or", most=40),
                ),
                field,
                offered(self.columns),
            )
        return self.table.columns[at]

    def _own_export(self) -> None:
        if own_exports.is_pages(self.table):
            raise Invalid(
                _(
                    "This is the export of a study's pages, whose running counts repeat each "
                    "other. Import its observations or its summary instead."
                ),
                "file",
            )
        defaults: dict[str, Any] = {"round_columns": [], "day_column": self.table.day_column}
        if own_exports.is_observations(self.table):
            defaults |= {field: self._if_present(name) for field, name in _OWN_COLUMNS.items()}
            defaults["layout"] = "rows"
            defaults["round_columns"] = list(filter(None, [self._if_present("round_id")]))
            defaults["date_column"] = self._if_present("observed_at_iso") or defaults["date_column"]
        for field, value in defaults.items():
            if self.fields[field] is None:
                self.fields[field] = value

    def _if_present(self, name: str) -> str:
        at = self.table.find(name)
        column = "" if at is None else self.table.columns[at]
        return "" if column in (self.fields["left_out_columns"] or ()) else column

    def _summary_beside(self) -> None:
        free = {one.name for one in self.free()}
        names = columns_beside(self.columns)
        if names and free.issuperset(names):
            self.fields["left_out_columns"] = [*(self.fields["left_out_columns"] or ()), *names]
            self.notices.append(
                _("Left out the summary beside the table: %(columns)s.", columns=listing(names))
            )

    def guess_details(self) -> None:
        """A wrong guess at these changes no count, so they are never asked about."""
        subjects = self.headed(words.SUBJECT)
        found = {
            "subject_column": [one for one in subjects if "subject" in one.words] or subjects,
            "observer_column": self.headed(words.OBSERVER),
            "note_column": [one for one in self.headed(words.NOTE) if not self._is_tally(one)],
            "rating_column": [one for one in self.headed(words.RATING) if not one.holds_words],
        }
        for field, columns in found.items():
            if self.fields[field] is None:
                self.fields[field] = columns[0].name if len(columns) == 1 else ""

    def _is_tally(self, column: Column) -> bool:
        return self.fields["layout"] == "tallies" and column.holds_counts

    def _date(self) -> None:
        if self.fields["date_column"] is not None:
            return
        if self.fields["time_column"] and self.column("time_column").holds_dates:
            dated = [one for one in self.headed(words.DATE) if one.holds_dates]
            if not dated:
                self.fields |= {"date_column": self.fields["time_column"], "time_column": ""}
                return
        # Under a heading such as "date", even nonsense is a date: a bad one, to be reported.
        named = [
            one
            for one in self.headed(words.DATE)
            if one.holds_dates or (one.values and not one.holds_times and not _day_numbers(one))
        ]
        found = named or [one for one in self.free() if one.holds_dates]
        if not found and self.fields["day_column"] and self.column("day_column").holds_dates:
            found = [self.column("day_column")]
        self.choose("date_column", found, optional=True)

    def _time(self) -> None:
        if self.fields["time_column"] is not None or not self.fields["date_column"]:
            return
        found = []
        if not self.column("date_column").mostly(_has_time):
            named = [
                one
                for one in self.headed(words.TIME)
                if one.mostly(_is_time_of_day) or are_number_times(one.values[:200])
            ]
            found = named or [
                one for one in self.free() if one.holds_times and "duration" not in one.words
            ]
        self.choose("time_column", found, optional=True)

    def _time_alone(self) -> None:
        """With no date it changes no count, so it is never asked about."""
        if self.fields["time_column"] is None and not self.fields["date_column"]:
            clocks = [one for one in self.free() if one.holds_times]
            found = [one for one in clocks if one.key in words.TIME] or [
                one for one in clocks if not one.says(words.DURATION | words.MEASURE)
            ]
            self.fields["time_column"] = found[0].name if len(found) == 1 else ""

    def _layout(self) -> None:
        if self.fields["layout"] is None:
            self.fields["layout"] = recognise(self)

    def _columns_of_layout(self) -> None:
        spec = LAYOUT_SPECS[self.fields["layout"]]
        for field in _OF_A_LAYOUT:
            if field not in spec.uses:
                self.fields[field] = [] if field == "tally_columns" else ""
        spec.settle(self)

    def _group(self) -> None:
        if self.fields["group_column"] is None and self.fields["activity_column"]:
            activity = self.column("activity_column")
            found = [one for one in self.headed(words.GROUP) if _nests(activity, one)]
            self.fields["group_column"] = found[0].name if found else ""

    def _time_notation(self) -> None:
        fields = self.fields
        if fields["time_notation"] is None and fields["time_column"]:
            fields["time_notation"] = settle_notation(self.column("time_column").values)

    def _date_order(self) -> None:
        if self.fields["date_order"] is None and self.fields["date_column"]:
            at = self.table.columns.index(self.fields["date_column"])
            # Passing over ISO dates unread keeps the commonest large files quick.
            self.fields["date_order"] = settle_order(
                one for one in self.table.under(at) if not one[1][:4].isdecimal()
            )


def _day_numbers(column: Column) -> bool:
    return column.mostly(lambda value: value.isdecimal() and len(value) < 4)


def _has_time(value: str) -> bool:
    clock = read_time(split_moment(value)[1])
    return clock is not None and bool(clock.hour or clock.minute or clock.second)


def _is_time_of_day(value: str) -> bool:
    return ":" in value or read_time(value) is not None


def _nests(activity: Column, group: Column) -> bool:
    """Whether each activity keeps to one group, as it would not to a group of workers."""
    pairs = {
        (fold(name), fold(heading))
        for name, heading in zip(activity.cells, group.cells, strict=True)
        if not words.is_missing(name) and not words.is_missing(heading)
    }
    return len(pairs) == len({name for name, _group in pairs})


def _steps(resolver: Resolver, known: Sequence[Known]) -> list[Callable[[], None]]:
    table, columns, fields = resolver.table, resolver.columns, resolver.fields
    return [
        partial(take_by_heading, table, fields, known),
        partial(head_counts.guess_columns, table, columns, fields),
        partial(self_reports.guess_columns, table, columns, fields),
        *resolver.steps(),
        partial(head_counts.guess_rounds, table, columns, fields),
    ]
