"""Checks a finished reading against the table that it came from."""

from dataclasses import replace

from app import words
from app.errors import TooLarge
from app.files import limits
from app.files.checks.unused_columns import total_columns, unused_columns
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
