"""Tells which layout a sheet has, or asks."""

from __future__ import annotations

from app.files import vocabulary
from app.files.layouts.draft import Draft
from app.files.messages import Question, quote
from app.files.names import fold
from app.language import N_, _

LAYOUTS = {
    "rows": N_("A row for each observation"),
    "counts": N_("A row for each activity, with a count"),
    "tallies": N_("A tally sheet, with a column for each activity"),
    "out_of": N_("A count out of a total"),
}


def layouts() -> dict[str, str]:
    return {layout: _(label) for layout, label in LAYOUTS.items()}


def recognise(draft: Draft) -> str:
    return _implied_layout(draft) or _apparent_layout(draft)


def _implied_layout(draft: Draft) -> str | None:
    implied = {"tally_columns": "tallies", "total_column": "out_of", "count_column": "counts"}
    return next((layout for field, layout in implied.items() if draft.fields[field]), None)


def _apparent_layout(draft: Draft) -> str:
    if draft.fields["count_column"] == "":
        return "rows"
    activities = draft.activity_columns()
    numbers = [one for one in draft.count_columns() if one not in activities]
    certain = draft.fields["activity_column"] or any(
        one.key in vocabulary.ACTIVITY | vocabulary.LIKE_ACTIVITY | vocabulary.MAYBE_ACTIVITY
        for one in activities
    )
    counted = any(one.values for one in draft.headed(vocabulary.COUNT))
    if counted and (certain or len(numbers) < 2):
        return "counts"
    if not certain and len(numbers) > 1:
        raise _layout_question(_("Several columns hold numbers."), "tallies")
    if numbers and activities:
        names = [fold(value) for value in activities[0].values]
        listed_once = len(set(names)) == len(names)
        if listed_once and draft.named_counts():
            return "counts"
        if (listed_once and len(names) > 1) or draft.named_counts():
            column = (draft.named_counts() or numbers)[0]
            raise _layout_question(
                _("%(column)s could hold counts.", column=quote(column.name)), "counts"
            )
    return "rows"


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
