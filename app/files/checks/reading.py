"""Checks a finished reading against the table that it came from."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from app import words
from app.errors import TooLarge
from app.files import limits
from app.files.candidates import several_activities
from app.files.checks import near_spellings
from app.files.checks.unused_columns import total_columns, unused_columns
from app.files.mapping import GRIDS
from app.files.reading import Reading
from app.files.tables.table import Table
from app.language import _


def check_reading(table: Table, reading: Reading) -> Reading:
    """Raises, or returns the reading with any warnings added.

    Every reading passes through here, whether its layout was recognised or chosen by a person,
    and whether it was read by row or by column. `table` has no footer or subtotals.
    """
    if sum(row.count for row in reading.rows) > limits.MAX_COUNT:
        raise TooLarge(
            _(
                "The counts add up to more than %(most)s. Check the columns.",
                most=words.number(limits.MAX_COUNT),
            ),
            "file",
        )
    totals = total_columns(table, reading.mapping)
    unused = unused_columns(table, reading.mapping, totals)
    return replace(reading, notices=[*reading.notices, *unused], total_columns=totals)


def check_names(reading: Reading, known: Sequence[str]) -> list[str]:
    """Asks about lists of activities, and hints at misspellings. `known` are the study's names."""
    if reading.is_export or reading.is_summary:
        return []
    names, mapping = [name for name, _group in reading.activities], reading.mapping
    in_cells = mapping.layout in ("rows", *GRIDS) or mapping.has.head_count
    answered = not {"any_of", "first", "names"}.isdisjoint(mapping.read_as or ())
    if in_cells and mapping.layout != "tallies" and not answered:
        several_activities.check_names(names, known)
    uses = reading.coded.uses() if reading.coded else Counter[int]()
    for row in reading.rows:
        uses[row.activity] += row.count
    return near_spellings.hints({name: uses[at] for at, name in enumerate(names)}, known)
