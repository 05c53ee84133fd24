"""The role of each row and column of a previewed sheet, in words, and the others it could have."""

from typing import NamedTuple

from app.exchange.preview import Preview
from app.exchange.preview_rows import ShownRow
from app.files.mapping import COUNTS_IN_COLUMNS
from app.files.tables.combined_sheets import TOGETHER, WITH_THE_REST
from app.kinds import Kind
from app.language import _, pgettext
from app.web.data.column_choices import DATA_ROLES
from app.web.data.import_fields import Chosen

_LAST_HEADER_ROW = 1000
_TONES = {
    "activity_column": "activity",
    "count_column": "count",
    "total_column": "count",
    "total": "total",
    "left_out": "left_out",
    "undecided": "asked",
}

# A value for the form, which is blank for the present role, and a label.
Options = list[tuple[str, str]]


class Column(NamedTuple):
    """`tone` is the colour of its role. `groups` are options under a heading, or under none."""

    name: str
    tone: str
    groups: list[tuple[str, Options]]


class Row(NamedTuple):
    shown: ShownRow
    options: Options


class Sheet(NamedTuple):
    columns: list[Column]
    rows: list[Row]


def marked(preview: Preview, chosen: Chosen) -> Sheet:
    groups = _column_roles(preview.mapping.has)
    if preview.mapping.has.moments:
        groups = _for_self_reports(groups)
    columns = [
        _column(name, role, groups) for name, role in _roles_of_columns(preview, chosen).items()
    ]
    rows = preview.shown_rows
    following = [row.number for row in rows[1:]] + [0]
    return Sheet(
        columns,
        [
            Row(row, _row_options(row, preview, after))
            for row, after in zip(rows, following, strict=False)
        ],
    )


def _column_roles(has: Kind) -> dict[str, dict[str, str]]:
    alike = {
        "tallies": _("Activity's counts"),
        "ticks": _("Activity's ticks"),
        "subjects_across": _("Subject's activities"),
        "rounds_across": _("Round's activities"),
        "groups_across": _("Group's activities"),
        "days_across": _("Day's counts"),
        "subject_counts": _("Subject's counts"),
        "counts_across": _("Counts to add up"),
    }
    return {
        "": {
            "activity_column": _("Activity"),
            "count_column": _("Number of people") if has.areas else pgettext("column", "Count"),
            "total": pgettext("role", "Total"),
            "left_out": pgettext("role", "Left out"),
        },
        _("About the observation"): {
            "date_column": pgettext("role", "Date"),
            "time_column": pgettext("column", "Time of day"),
            "day_column": _("Day, with no date"),
            "round_columns": pgettext("role", "Round"),
            "subject_column": _("Area") if has.areas else _("Subject"),
            "group_column": _("Group"),
            "observer_column": _("Observer"),
            "note_column": _("Note"),
            "rating_column": _("Pace rating"),
            "question_columns": _("Question, one choice"),
            "any_of_columns": _("Question, several choices"),
            "total_column": pgettext("column", "Out of"),
        },
        _("One of several such columns"): {role: alike[role] for role in DATA_ROLES},
    }


def _for_self_reports(groups: dict[str, dict[str, str]]) -> dict[str, dict[str, str]]:
    first, about, alike = groups
    details = {
        "date_column": pgettext("role", "Asked at"),
        "time_column": _("Asked at, time of day"),
        "answered_column": pgettext("role", "Answered at"),
        "subject_column": pgettext("role", "Person"),
    }
    unused = {*details, "round_columns", "observer_column", "rating_column"}
    details |= {role: text for role, text in groups[about].items() if role not in unused}
    return {first: groups[first], about: details, alike: groups[alike]}


def _roles_of_columns(preview: Preview, chosen: Chosen) -> dict[str, str]:
    """Of two roles, the one that is given later here is shown."""
    mapping, obstacle = preview.mapping, preview.obstacle
    further = preview.further_columns
    roles = {name: "left_out" if name in further else "exported" for name in preview.columns}
    if obstacle and (obstacle.field or "").endswith(("_column", "_columns")):
        roles |= {name: "undecided" for name, _label in obstacle.choices}
    roles |= dict.fromkeys(preview.found.total_columns if preview.found else (), "total")
    roles |= {column: role for role, column in chosen.roles if role in ("total", "left_out")}
    for field in ("round_columns", "question_columns", "any_of_columns"):
        roles |= dict.fromkeys(getattr(mapping, field) or (), field)
    roles |= {
        name: field for field, name in reversed(list(mapping)) if field.endswith("_column") and name
    }
    if mapping.layout in DATA_ROLES:
        roles |= dict.fromkeys(mapping.tally_columns or (), mapping.layout)
    return {name: roles[name] for name in preview.columns}


def _column(name: str, now: str, roles: dict[str, dict[str, str]]) -> Column:
    groups = [
        (heading, [("" if role == now else f"{role}={name}", text) for role, text in some.items()])
        for heading, some in roles.items()
    ]
    if not any(now in some for some in roles.values()):
        groups.insert(0, ("", [("", _("As exported") if now == "exported" else _("Please check"))]))
    if now in DATA_ROLES:
        return Column(name, "count" if now in COUNTS_IN_COLUMNS else "activity", groups)
    return Column(name, _TONES.get(now, "detail"), groups)


def _row_options(row: ShownRow, preview: Preview, following: int) -> Options:
    labels = {
        "data": pgettext("role", "Data"),
        "total": pgettext("role", "Total"),
        "left_out": pgettext("role", "Left out"),
        "heading": pgettext("role", "Heading"),
    }
    if row.number == preview.header_row:
        # The headings are then in the next row, or there are none.
        values = {"data": "heading=0"} | ({"left_out": f"heading={following}"} if following else {})
    elif row.number < preview.header_row or not row.role or row.role == "heading":
        values = {}
    else:
        values = {role: f"{role}={row.number}" for role in ("data", "total", "left_out")}
    if preview.sheet in (TOGETHER, WITH_THE_REST):
        # Each of the sheets has headings of its own.
        values = {role: value for role, value in values.items() if "heading" not in value}
    elif row.number <= _LAST_HEADER_ROW:
        values["heading"] = f"heading={row.number}"
    unclear = preview.obstacle is not None and row.number in preview.obstacle.rows
    first = (
        [("", _("Please check") if unclear else _("No role"))] if unclear or not row.role else []
    )
    if not first:
        values[row.role] = ""
    return first + [(values[role], label) for role, label in labels.items() if role in values]
