"""Turns the roles that a person gave to columns into the fields of a mapping.

Choices are kept as a list and applied afresh each time. Arrow keys pass through every role on the
way to the wanted one, and those must leave no trace.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from app.files.layouts.registry import LAYOUT_SPECS
from app.files.mapping import Mapping

# A column with one of these roles is among the `tally_columns` of the layout of that name.
DATA_ROLES = [name for name, kind in LAYOUT_SPECS.items() if "tally_columns" in kind.uses]

_SINGLE = [name for name in Mapping.model_fields if name.endswith("_column")]
_ASKED = ("question_columns", "any_of_columns")
_OF_A_LAYOUT = ("activity_column", "count_column", "total_column")
_UNREAD = ("left_out", "total")
_ROLES = {*DATA_ROLES, *_SINGLE, *_ASKED, *_UNREAD, "round_columns", "layout"}


class Choice(NamedTuple):
    """With the role "layout", `column` is the name of a layout."""

    role: str
    column: str

    @property
    def about(self) -> str | None:
        return None if self.role == "layout" else self.column


def with_choice(
    earlier: Sequence[Choice], choice: Choice, shown_layout: str, shown_data: Sequence[str]
) -> list[Choice]:
    if choice.role not in _ROLES:
        return list(earlier)
    kept = [one for one in earlier if one.about != choice.about]
    if choice.role == "layout":
        kept = [one for one in kept if one.role not in DATA_ROLES]
    elif shown_layout and choice.column in shown_data and not _settles_layout([*earlier, choice]):
        # To take one column from a layout does not put the layout in doubt.
        kept.insert(0, Choice("layout", shown_layout))
    return [*kept, choice]


def _settles_layout(choices: Sequence[Choice]) -> bool:
    return any(one.role == "layout" or one.role in DATA_ROLES for one in choices)


def applied(
    given: dict[str, Any], choices: Sequence[Choice], shown_data: Sequence[str]
) -> dict[str, Any]:
    fields = dict(given)
    otherwise = {one.about for one in choices if one.role not in DATA_ROLES}
    for role, column in choices:
        if role == "layout":
            fields |= {"layout": column or None, "tally_columns": None}
            continue
        if role in DATA_ROLES:
            data = fields.get("tally_columns") or [n for n in shown_data if n not in otherwise]
            _release(fields, column)
            fields |= {"layout": role, "tally_columns": list(dict.fromkeys([*data, column]))}
            continue
        _release(fields, column)
        if role in _SINGLE:
            fields[role] = column
            kind = LAYOUT_SPECS.get(fields.get("layout") or "")
            if role in _OF_A_LAYOUT and not (kind and role in kind.uses):
                fields |= {"layout": None, "tally_columns": None}
        elif role in _ASKED:
            _add(fields, role, column)
        else:
            _add(fields, "left_out_columns", column)
            _add(fields, "not_asked", column)
            if role == "round_columns":
                _add(fields, role, column)
            else:
                _remove(fields, "round_columns", column)
    return fields


def _release(fields: dict[str, Any], column: str) -> None:
    fields |= {name: None for name in _SINGLE if fields.get(name) == column}
    for name in ("tally_columns", "left_out_columns", "not_asked", *_ASKED):
        _remove(fields, name, column)


def _add(fields: dict[str, Any], name: str, column: str) -> None:
    fields[name] = list(dict.fromkeys([*(fields.get(name) or ()), column]))


def _remove(fields: dict[str, Any], name: str, column: str) -> None:
    if fields.get(name):
        fields[name] = [other for other in fields[name] if other != column]
