"""Columns that put the obvious reading in doubt: they may hold counts, or the real activity."""

from collections.abc import Sequence

from app.files import vocabulary
from app.files.candidates.head_counts import looks_like_a_count
from app.files.candidates.mapping_draft import Draft
from app.files.cells.total_words import word_in
from app.files.column_profiles import Column
from app.files.names import fold

# A column whose smallest number is this large holds ages, ratings or years rather than counts.
_MANY = 15
_MOST_OUTCOMES = 12
_MOST_COUNTS = 7
_FEWEST_SUMMED = 8


def possible_counts(draft: Draft, activity: Column) -> list[Column]:
    numbers = [one for one in draft.count_columns() if one is not activity]
    numbers = [one for one in numbers if one.says(vocabulary.HOW_MANY) or not one.may_number_days]
    if not numbers or looks_like_a_count(draft.columns):
        return []
    keys = [one for one in draft.columns if one is not activity and one not in numbers]
    keys = [one for one in keys if one.values and one.key not in vocabulary.NOTE]
    summed = _is_summed_up(activity, [one for one in keys if not one.numbers_the_rows])
    about_one = any(one.key in vocabulary.SUBJECT for one in keys)
    names = [one for one in [activity, *keys] if not one.holds_numbers]
    found = [one for one in numbers if _could_count(one, names, summed, about_one)]
    # Whoever names the activity in a wide table of measurements has passed them over.
    if draft.fields["activity_column"] and len(found) > _MOST_COUNTS and not summed:
        return [one for one in found if one.says(vocabulary.HOW_MANY)]
    return found


def lists_each_once(draft: Draft, activity: Column) -> bool:
    """Whether no activity comes twice, in the sheet or on a day, as some would in a log."""
    names = [fold(name) for name in activity.values if not word_in(name)]
    if len(names) < 2 or draft.fields["time_column"] or any(c.holds_times for c in draft.columns):
        return False
    if len(set(names)) == len(names):
        return True
    keys = [one for one in draft.columns if one is not activity and one.values]
    keys = [one for one in keys if one.first or not (one.holds_counts or one.may_hold_strokes)]
    return len(names) >= _FEWEST_SUMMED and _is_summed_up(activity, keys)


def yes_or_no(draft: Draft) -> list[Column]:
    """Columns of 0 and 1, which may say whether the one thing of interest was seen."""
    return [one for one in draft.free() if set(one.values) == {"0", "1"} and not one.is_detail]


def _is_summed_up(activity: Column, keys: Sequence[Column]) -> bool:
    """Whether each day, say, lists several activities and each of them once."""
    rows = list(zip(*(one.cells for one in (activity, *keys)), strict=True))
    return len(set(rows)) == len(rows) >= 1.5 * len({row[1:] for row in rows})


def _could_count(column: Column, names: Sequence[Column], summed: bool, about_one: bool) -> bool:
    numbers = column.numbers
    if not numbers or min(numbers) < 0 or set(numbers) <= {0, 1}:
        return False
    if column.says(vocabulary.HOW_MANY):
        return True
    if column.says(vocabulary.MEASURE):
        return False
    if len(set(numbers)) == 1 or any(
        value.startswith("0") and value != "0" for value in column.values
    ):
        return False
    if any(follows(column, one) for one in names):
        return False
    if summed:
        return True
    return not (about_one or min(numbers) >= _MANY or column.runs_on or column.mostly_percent)


def follows(column: Column, other: Column) -> bool:
    """Whether `other` determines it, as a name does an age, and repeats enough to show that."""
    return _determines(other, column) and len(set(map(fold, other.cells))) <= len(other.cells) - 2


def _determines(key: Column, column: Column) -> bool:
    """Whether each value of `key` always comes with the same value of `column`."""
    pairs = {(fold(a), fold(b)) for a, b in set(zip(key.cells, column.cells, strict=True))}
    return len(pairs) == len({name for name, _value in pairs})


def possible_outcomes(draft: Draft, activity: Column) -> list[Column]:
    """Beside "Formwork" under "Activity", what was seen may be "Idle" under "Status"."""
    if _tells_states(activity):
        return []
    return [
        one
        for one in draft.free()
        if one is not activity
        and one.holds_words
        and not one.is_detail
        and 2 * len(one.values) > len(one.cells)
        and 1 < len(set(map(fold, one.values))) <= _MOST_OUTCOMES
        and (one.key in vocabulary.OUTCOME or _tells_states(one))
        and not _determines(activity, one)
    ]


def _tells_states(column: Column) -> bool:
    return len(vocabulary.STATES.intersection(map(vocabulary.key, set(column.values)))) > 1
