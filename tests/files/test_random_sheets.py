"""One study, written in random layouts, languages and encodings, keeps its counts."""

from tests.files.random_sheets.trial import LAYOUTS, read, write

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
