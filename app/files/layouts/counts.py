"""A row for each activity, with a count."""

from __future__ import annotations

from app.files.layouts import rows
from app.files.layouts.draft import Draft


def settle(draft: Draft) -> None:
    rows.settle(draft)
    if not draft.fields["count_column"]:
        draft.choose("count_column", draft.named_counts() or draft.count_columns())
