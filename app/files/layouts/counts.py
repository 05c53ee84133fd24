"""A row for each activity, with a count."""

from __future__ import annotations

from app.files.candidates.mapping_draft import Draft
from app.files.layouts import rows


def settle(draft: Draft) -> None:
    rows.settle(draft)
    if not draft.fields["count_column"]:
        found = draft.count_columns()
        unordered = [one for one in found if not one.may_number_days]
        draft.choose("count_column", draft.named_counts() or unordered or found)
