"""Works out the fields of a mapping from headings and from what stands beneath them."""

from collections.abc import Callable, Iterable
from typing import Any

from app.errors import Invalid
from app.files import own_exports
from app.files import vocabulary as words
from app.files.columns import Column, profile
from app.files.date_order import settle_order
from app.files.dates import read_time, split_moment
from app.files.messages import Question, listing, quote
from app.files.names import fold, rest_of, tidy
from app.files.tables.table import Table
from app.files.tallies import tally_columns
from app.language import N_, _, pgettext

LAYOUTS = {
    "rows": N_("A row for each observation"),
    "counts": N_("A row for each activity, with a count"),
    "tallies": N_("A tally sheet, with a column for each activity"),
    "out_of": N_("A count out of a total"),
}
_WHICH = {
    "date_column": N_("Say which column holds the date of the observation: %(columns)s."),
    "time_column": N_("Say which column holds the time of the observation: %(columns)s."),
    "activity_column": N_("Say which column holds the activity: %(columns)s."),
    "count_column": N_("Say which column holds the count: %(columns)s."),
    "total_column": N_("Say which column holds the total: %(columns)s."),
}
_UNUSED = {
    "rows": ("count_column", "total_column", "tally_columns"),
    "counts": ("total_column", "tally_columns"),
    "tallies": ("activity_column", "group_column", "count_column", "total_column"),
    "out_of": ("activity_column", "group_column", "tally_columns"),
}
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


def layouts() -> dict[str, str]:
    return {layout: _(label) for layout, label in LAYOUTS.items()}


class Resolver:
    def __init__(self, table: Table, fields: dict[str, Any]) -> None:
        self.table = table
        self.fields = fields
        self.columns = profile(table)

    def steps(self) -> list[Callable[[], None]]:
        """In this order, because each step chooses among the columns that are still free."""
        return [
            self._spell_given,
            self._own_export,
            self._details,
            self._date,
            self._time,
            self._layout,
            self._activity,
            self._counts,
            self._group,
            self._date_order,
        ]

    def _free(self) -> list[Column]:
        # A round's columns stay free: they are often the date and the time as well.
        taken = {value for field, value in self.fields.items() if field.endswith("_column")}
        for field in ("tally_columns", "question_columns", "any_of_columns"):
            taken.update(self.fields.get(field) or ())
        return [column for column in self.columns if column.name not in taken]

    def _headed(self, headings: frozenset[str]) -> list[Column]:
        return [column for column in self._free() if column.key in headings]

    def _column(self, field: str) -> Column:
        return self.columns[self.table.columns.index(self.fields[field])]

    def _choose(self, field: str, found: list[Column], optional: bool = False) -> None:
        if len(found) == 1 or (optional and not found):
            self.fields[field] = found[0].name if found else ""
            return
        names = [column.name for column in found] or self.table.columns
        raise Question(
            _(_WHICH[field], columns=listing(names, "or")),
            field,
            [*_choices(names), *([("", pgettext("column", "None of them"))] if optional else [])],
        )

    def _spell_given(self) -> None:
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
                _choices(self.table.columns),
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
        defaults: dict[str, Any] = {"round_columns": [], "day_column": ""}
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
        return "" if at is None else self.table.columns[at]

    def _details(self) -> None:
        """A wrong guess at these changes no count, so they are never asked about."""
        subjects = self._headed(words.SUBJECT)
        found = {
            "subject_column": [one for one in subjects if "subject" in one.words] or subjects,
            "observer_column": self._headed(words.OBSERVER),
            "note_column": [one for one in self._headed(words.NOTE) if not self._is_tally(one)],
            "rating_column": [one for one in self._headed(words.RATING) if not one.holds_words],
        }
        for field, columns in found.items():
            if self.fields[field] is None:
                self.fields[field] = columns[0].name if len(columns) == 1 else ""

    def _is_tally(self, column: Column) -> bool:
        return self.fields["layout"] == "tallies" and column.holds_counts

    def _date(self) -> None:
        if self.fields["date_column"] is not None:
            return
        if self.fields["time_column"] and self._column("time_column").holds_dates:
            dated = [one for one in self._headed(words.DATE) if one.holds_dates]
            if not dated:
                self.fields |= {"date_column": self.fields["time_column"], "time_column": ""}
                return
        # Under a heading such as "date", even nonsense is a date: a bad one, to be reported.
        named = [
            one
            for one in self._headed(words.DATE)
            if one.holds_dates or (one.values and not one.holds_times and not _day_numbers(one))
        ]
        found = named or [one for one in self._free() if one.holds_dates]
        if not found and self.fields["day_column"] and self._column("day_column").holds_dates:
            found = [self._column("day_column")]
        self._choose("date_column", found, optional=True)

    def _time(self) -> None:
        if self.fields["time_column"] is not None:
            return
        found = []
        if self.fields["date_column"] and not self._column("date_column").mostly(_has_time):
            named = [one for one in self._headed(words.TIME) if one.mostly(_is_time_of_day)]
            found = named or [
                one for one in self._free() if one.holds_times and "duration" not in one.words
            ]
        self._choose("time_column", found, optional=True)

    def _activity_columns(self) -> list[Column]:
        if self.fields["activity_column"]:
            return [self._column("activity_column")]
        free = self._free()
        exact = self._headed(words.ACTIVITY)
        likely = exact + self._headed(words.LIKE_ACTIVITY)
        likely += [
            one
            for one in free
            if "activity" in one.words
            and one.holds_words
            and one not in likely
            and one.key not in words.GROUP | words.MAYBE_ACTIVITY
        ]
        if exact:
            return [one for one in free if one in likely]
        if likely:
            return [one for one in free if one in likely or one.key in words.MAYBE_ACTIVITY]
        return [
            one
            for one in free
            if one.key in words.MAYBE_ACTIVITY
            or (one.holds_words and one.key not in words.LABEL | words.SUBJECT | words.TIME)
        ]

    def _count_columns(self) -> list[Column]:
        return [
            one
            for one in self._free()
            if one.holds_counts and not one.is_label and one.key not in words.MAYBE_ACTIVITY
        ]

    def _named_counts(self) -> list[Column]:
        named = [one for one in self._headed(words.COUNT) if one.values]
        return named or [one for one in self._count_columns() if one.key in words.MAYBE_COUNT]

    def _layout(self) -> None:
        fields = self.fields
        if fields["layout"] is None:
            fields["layout"] = self._implied_layout() or self._apparent_layout()

    def _implied_layout(self) -> str | None:
        implied = {"tally_columns": "tallies", "total_column": "out_of", "count_column": "counts"}
        return next((layout for field, layout in implied.items() if self.fields[field]), None)

    def _apparent_layout(self) -> str:
        if self.fields["count_column"] == "":
            return "rows"
        activities = self._activity_columns()
        numbers = [one for one in self._count_columns() if one not in activities]
        certain = self.fields["activity_column"] or any(
            one.key in words.ACTIVITY | words.LIKE_ACTIVITY | words.MAYBE_ACTIVITY
            for one in activities
        )
        counted = any(one.values for one in self._headed(words.COUNT))
        if counted and (certain or len(numbers) < 2):
            return "counts"
        if not certain and len(numbers) > 1:
            raise _layout_question(_("Several columns hold numbers."), "tallies")
        if numbers and activities:
            names = [fold(value) for value in activities[0].values]
            listed_once = len(set(names)) == len(names)
            if listed_once and self._named_counts():
                return "counts"
            if (listed_once and len(names) > 1) or self._named_counts():
                column = (self._named_counts() or numbers)[0]
                raise _layout_question(
                    _("%(column)s could hold counts.", column=quote(column.name)), "counts"
                )
        return "rows"

    def _activity(self) -> None:
        for field in _UNUSED[self.fields["layout"]]:
            self.fields[field] = [] if field == "tally_columns" else ""
        if self.fields["layout"] in ("rows", "counts") and not self.fields["activity_column"]:
            found = self._activity_columns() or (self.columns if len(self.columns) == 1 else [])
            self._choose("activity_column", found)

    def _counts(self) -> None:
        fields, layout = self.fields, self.fields["layout"]
        if layout == "counts" and not fields["count_column"]:
            self._choose("count_column", self._named_counts() or self._count_columns())
        elif layout == "tallies" and not fields["tally_columns"]:
            free = [one for one in self._free() if one.name not in fields["round_columns"]]
            fields["tally_columns"] = tally_columns(free)
        elif layout == "out_of":
            self._out_of()

    def _out_of(self) -> None:
        fields = self.fields
        totals = [one for one in self._free() if words.is_total(one.name)]
        if not fields["count_column"]:
            found = [one for one in self._count_columns() if one not in totals]
            self._choose("count_column", found)
        if not fields["total_column"]:
            self._choose("total_column", totals or self._count_columns())
        if fields["count_column"] == fields["total_column"]:
            raise Invalid(_("The count and the total are one column. Choose two."), "total_column")
        fields["rest_name"] = tidy(fields["rest_name"] or "") or rest_of(fields["count_column"])
        if fold(fields["rest_name"]) == fold(fields["count_column"]):
            raise Invalid(_("The rest is named like the count. Give it another name."), "rest_name")

    def _group(self) -> None:
        if self.fields["group_column"] is None and self.fields["activity_column"]:
            activity = self._column("activity_column")
            found = [one for one in self._headed(words.GROUP) if _nests(activity, one)]
            self.fields["group_column"] = found[0].name if found else ""

    def _date_order(self) -> None:
        if self.fields["date_order"] is None and self.fields["date_column"]:
            at = self.table.columns.index(self.fields["date_column"])
            # Passing over ISO dates unread keeps the commonest large files quick.
            self.fields["date_order"] = settle_order(
                (number, cells[at]) for number, cells in self.table if not cells[at][:4].isdecimal()
            )


def _choices(names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in names]


def _layout_question(reason: str, likeliest: str) -> Question:
    return Question(
        reason
        + " "
        + _(
            "Say whether the file has a row for each observation (rows), a row for "
            "each activity with a count (counts), a column for each activity "
            "(tallies), or a count out of a total (out_of)."
        ),
        "layout",
        sorted(layouts().items(), key=lambda choice: choice[0] != likeliest),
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
