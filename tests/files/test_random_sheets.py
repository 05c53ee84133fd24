"""One study, written in random layouts, languages and encodings, keeps its counts."""

from contextlib import suppress
from zoneinfo import ZoneInfo

import pytest

from app.errors import Invalid
from app.files.layouts.registry import LAYOUT_SPECS
from app.files.mapping import Mapping
from app.files.observations import read_observations
from app.files.tables.table import read_table
from tests.files.random_sheets.trial import LAYOUTS, counts_of, read, write

SEEDS = range(40)


@pytest.mark.slow
def test_every_sheet_gives_the_right_counts_and_most_need_no_question():
    unasked = 0
    for layout in LAYOUTS:
        for seed in SEEDS:
            written, asked = write(layout, seed), []
            case = layout.__name__, seed, written.sheet.lines
            assert read(written, asked) == written.counts, case
            unasked += not asked
    assert unasked > 0.7 * len(LAYOUTS) * len(SEEDS)


@pytest.mark.slow
def test_no_sheet_is_misread_when_a_wrong_layout_is_forced():
    for layout in LAYOUTS:
        for seed in range(5):
            written = write(layout, seed)
            for forced in LAYOUT_SPECS:
                with suppress(Invalid):
                    table = read_table(written.content)
                    reading = read_observations(table, Mapping(layout=forced), ZoneInfo("UTC"))
                    assert counts_of(reading) == written.counts, (layout.__name__, seed, forced)


@pytest.mark.parametrize(
    ("written_as", "seed", "forced", "column"),
    [
        ("dated_counts", 7, "rows", "Fizifa"),
        ("days_across", 10, "tallies", "Vizuba"),
        ("tallies", 6, "days_across", "Kofabi"),
        ("tallies", 6, "subject_counts", "Kofabi"),
        ("tallies", 6, "counts_across", "Kofabi"),
    ],
)
def test_where_no_heading_shows_a_forced_layout_to_be_wrong_a_notice_names_the_column(
    written_as, seed, forced, column
):
    layout = next(one for one in LAYOUTS if one.__name__ == written_as)
    table = read_table(write(layout, seed).content)
    reading = read_observations(table, Mapping(layout=forced), ZoneInfo("UTC"))
    assert column in " ".join(reading.notices)
