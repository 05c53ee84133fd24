"""One study, written in random layouts, languages and encodings, keeps its counts."""

from contextlib import suppress
from zoneinfo import ZoneInfo

from app.errors import Invalid
from app.files.layouts.registry import LAYOUT_SPECS
from app.files.mapping import Mapping
from app.files.observations import read_observations
from app.files.tables.table import read_table
from tests.files.random_sheets.trial import LAYOUTS, counts_of, read, write

SEEDS = range(40)


def test_every_sheet_gives_the_right_counts_and_most_need_no_question():
    unasked = 0
    for layout in LAYOUTS:
        for seed in SEEDS:
            written, asked = write(layout, seed), []
            case = layout.__name__, seed, written.sheet.lines
            assert read(written, asked) == written.counts, case
            unasked += not asked
    assert unasked > 0.7 * len(LAYOUTS) * len(SEEDS)


def test_no_sheet_is_misread_when_a_wrong_layout_is_forced():
    for layout in LAYOUTS:
        for seed in range(5):
            written = write(layout, seed)
            for forced in LAYOUT_SPECS:
                with suppress(Invalid):
                    table = read_table(written.content)
                    reading = read_observations(table, Mapping(layout=forced), ZoneInfo("UTC"))
                    assert counts_of(reading) == written.counts, (layout.__name__, seed, forced)
