"""pages.csv is worked out many pages at once, and must equal each page's own figures."""

import pytest

from app.exchange import figure_tables, page_sums
from app.observations import counting
from app.results import pages
from app.results.estimates import figures_of
from app.studies.model import load, save
from app.studies.totals import Totals
from tests.observations.test_stretches import Story, on_sqlite
from tests.support.site import EVERY_DAY, ApiStudy


@pytest.fixture
def at_once(monkeypatch):
    """The numbers of the pages that took the fast path."""
    numbers, many_pages = set(), figure_tables._many_pages

    def noted(*arguments):
        block = many_pages(*arguments)
        numbers.update(block[0])
        return block

    monkeypatch.setattr(page_sums, "PAGES_AT_ONCE", 2)
    monkeypatch.setattr(figure_tables, "_many_pages", noted)
    return numbers


def plain_rows(connection, study):
    rows = connection.execute(pages.in_page_order(study, *counting.SIGHTING_COLUMNS))
    seen = list(counting.sightings(study, rows, counting.all_due_times(connection, study)))
    for end in range(50, len(seen) + 1, 50):
        figures = figures_of(study, Totals.of(seen[:end]))
        for row in figures.rows:
            cells = figure_tables._figure_cells(row, end, study.limits_confidence, figures.precise)
            on_page = sum(one.activity_id == row.activity.id for one in seen[end - 50 : end])
            yield end // 50, *cells, on_page


def checked_verdicts(database, study_id, **changes):
    """By page."""
    with database.write() as connection:
        save(connection, load(connection, study_id, lock=True), **changes)
    with database.read() as connection:
        study = load(connection, study_id)
        found = list(figure_tables.page_rows(connection, study))
        assert list(map(repr, found)) == list(map(repr, plain_rows(connection, study)))
    return list({row[0]: row[-2] for row in found}.values())


def test_pages_of_scattered_rounds_equal_a_plain_count(site, manager, at_once):
    story = Story(site, manager, 1)
    story.tap(400)
    story.take_file()
    story.correct()
    assert "detail" not in manager.import_file(b"activity,count\nA,7\nB,9", story.study)
    verdicts = checked_verdicts(site.database, story.study.id, half_width=0.07)
    assert {verdicts[page - 1] for page in at_once} == {False, True}
    for rule in ("cautious", "typical"):
        checked_verdicts(site.database, story.study.id, verdict_on=rule)


@on_sqlite
def test_pages_follow_targets_and_a_minimum_and_rounds_that_begin_late(site, manager, at_once):
    activities = [
        {"name": "A", "target_kind": "relative", "target": 0.3},
        {"name": "B", "target_kind": "none"},
        {"name": "Never"},
    ]
    study = ApiStudy(manager.http, activities)
    study.record(A=100, B=60)
    study.record_rounds("A", "B", [20, 22, 19, 25, 21], 30)
    verdicts = checked_verdicts(site.database, study.id, minimum_n=150)
    assert verdicts[:3] == [False, False, True]
    assert at_once == {2, 3, 4, 5, 6}


@on_sqlite
def test_no_page_meets_its_target_while_a_shift_is_unseen(site, manager, at_once):
    study = ApiStudy(manager.http)
    spans = [("06:00", "11:00"), ("11:00", "18:00")]
    study.schedule(
        shifts=[{"weekdays": EVERY_DAY, "start": start, "end": end} for start, end in spans]
    )
    # One a minute from 08:00, so the second shift begins on page 4.
    study.record(Working=150, Waiting=100)
    verdicts = checked_verdicts(site.database, study.id, half_width=0.3)
    assert verdicts == [False, False, False, True, True]
    assert at_once == {5}
