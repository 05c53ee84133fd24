"""pages.csv is worked out many pages at once, and must equal each page's own figures."""

import pytest
from sqlalchemy import Text, cast, update

from app.exchange import figure_tables
from app.observations import counting
from app.results.anonymity import page_lines
from app.results.anonymity.sample import Sample
from app.results.estimates import figures_of
from app.results.running_totals import PagedRows, Running
from app.store.observation_tables import observations
from app.studies.storage import load, save
from app.studies.totals import Totals
from tests.results.test_pages import Story, comparable, on_sqlite, plain_totals, with_every_source
from tests.support.site import EVERY_DAY, ApiStudy


@pytest.fixture(autouse=True)
def short_batches(monkeypatch):
    monkeypatch.setattr(figure_tables, "_PAGES_AT_ONCE", 2)


def in_order(connection, study):
    rows = connection.execute(page_lines.in_page_order(study, *counting.SIGHTING_COLUMNS))
    return list(counting.sightings(study, rows, counting.all_due_times(connection, study)))


def plain_rows(connection, study):
    seen = in_order(connection, study)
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


def test_pages_of_scattered_rounds_equal_a_plain_count(site, manager):
    story = with_every_source(site, manager, seed=1, taps=400)
    for rule, half_width in (("adjusted", 0.07), ("cautious", 0.08), ("typical", 0.13)):
        rules = {"verdict_on": rule, "half_width": half_width}
        assert set(checked_verdicts(site.database, story.study.id, **rules)) == {False, True}


@on_sqlite
def test_the_running_week_equals_that_of_a_plain_count(site, manager):
    story = Story(site, manager, 2)
    story.tap(300)
    # A named day has a shift only where there is just one.
    shift = {"weekdays": EVERY_DAY, "start": "08:00", "end": "16:00"}
    story.study.schedule(shifts=[shift], first_day="2026-03-02", last_day="2026-03-09")
    # Rounds on several named days, of which a later row names the earlier.
    lines = [f"{number % 7},{9 - number // 20},{'ABC'[number % 3]}" for number in range(120)]
    content = "\n".join(["round,day,activity", *lines]).encode()
    assert "detail" not in manager.import_file(content, story.study)
    with site.database.write() as connection:
        imported = update(observations).where(observations.c.import_id.is_not(None))
        seq = observations.c.seq
        days = cast(9 - seq // 60, Text)
        connection.execute(imported.values(round_id=cast(seq % 7, Text), day_name=days))
        counting.recount(connection, load(connection, story.study.id, lock=True))
    with site.database.read() as connection:
        study = load(connection, story.study.id)
        seen, rows = in_order(connection, study), PagedRows(Sample(connection, study))
        running, ends = Running(), range(50, len(seen) + 1, 50)
        batches = (rows.changes(ends[at] - 50, ends[at : at + 2]) for at in range(0, len(ends), 2))
        found = [comparable(one) for changes in batches for one in running.add(changes)]
        assert found[0]["rounds"] == 7 and found[0]["week"]["days"]
        assert len(found) > 5 and found == [plain_totals(seen[:end]) for end in ends]


@on_sqlite
@pytest.mark.parametrize("rule", ["adjusted", "cautious"])
def test_pages_within_the_first_round_meet_no_target(site, manager, rule):
    study = ApiStudy(manager.http)
    study.record_rounds("Working", "Waiting", [60] * 5, 120)
    verdicts = checked_verdicts(site.database, study.id, verdict_on=rule, half_width=0.45)
    assert verdicts[:2] == [False, False] and verdicts[-1]


@on_sqlite
def test_pages_follow_targets_and_a_minimum_and_rounds_that_begin_late(site, manager):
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


@on_sqlite
@pytest.mark.parametrize("rule", ["adjusted", "cautious"])
def test_no_page_meets_its_target_while_a_shift_is_unseen(site, manager, rule):
    study = ApiStudy(manager.http)
    spans = [("06:00", "11:00"), ("11:00", "18:00")]
    study.schedule(
        shifts=[{"weekdays": EVERY_DAY, "start": start, "end": end} for start, end in spans]
    )
    # One a minute from 08:00, so the second shift begins on page 4.
    study.record(Working=150, Waiting=100)
    verdicts = checked_verdicts(site.database, study.id, verdict_on=rule, half_width=0.3)
    assert verdicts == [False, False, False, True, True]
