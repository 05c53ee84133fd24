"""Unused columns of a few words, such as trade or ward, which could be kept as questions."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from app.files import limits, vocabulary
from app.files.answers.columns import Known
from app.files.column_profiles import Column
from app.files.mapping import single_columns
from app.files.names import fold
from app.files.reading import Reading

_MOST_VALUES, _LONGEST_VALUE, _SHOWN = 20, 40, 4


class Proposal(NamedTuple):
    """`examples` are its commonest values."""

    column: str
    examples: list[str]


def proposals(
    columns: Sequence[Column], reading: Reading, known: Sequence[Known]
) -> list[Proposal]:
    mapping = reading.mapping
    if reading.is_export or reading.is_summary:
        return []
    used = {*single_columns(dict(mapping)), *mapping.answer_columns, *(mapping.not_asked or ())}
    used.update(mapping.tally_columns or (), mapping.left_out_columns or ())
    asked = {fold(one.name) for one in known if not one.retired}
    asked.update(fold(one.name) for one in reading.questions)
    found = [
        Proposal(one.name, [value for value, _n in Counter(one.values).most_common(_SHOWN)])
        for one in columns
        if one.name not in used and _has_few_words(one)
    ]
    return found[: max(0, limits.MAX_QUESTIONS - len(asked))]


def _has_few_words(column: Column) -> bool:
    values = set(map(fold, column.values))
    return (
        column.holds_words
        and column.key not in vocabulary.NOTE | vocabulary.DATE | vocabulary.DAY
        and 2 <= len(values) <= min(_MOST_VALUES, len(column.values) // 2)
        and max(map(len, values)) <= _LONGEST_VALUE
    )
