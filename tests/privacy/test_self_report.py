"""An anonymous self-report study knows who has answered, and never what."""

import io
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from scipy.stats import binom

from app.errors import Conflict
from app.observations.anonymity import answer_batches
from app.store.backup import write_backup
from app.store.restore import restore
from tests.privacy.attacks import PEOPLE, SEEN
from tests.privacy.office import Office
from tests.support.site import EVERY_DAY, ApiStudy, running_site, words

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


@pytest.fixture
def office(site, manager, monkeypatch):
    return Office(site, manager, monkeypatch)


def beats_chance(guesses):
    """Than any one of the 10 answers that it is mixed with, by odds of five million to one."""
    right = sum(guess == truth for guess, truth in guesses)
    return binom.sf(right - 1, len(guesses), 0.1 + 0.9 / len(SEEN)) < 2e-7


def test_who_reads_everything_after_each_answer_learns_no_answer(office):
    seen, newest, rises = Counter(), [], []
    for number, moment in enumerate(office.moments[:60]):
        if number % 3:
            office.answer(moment)
        else:
            assert office.study.send([office.send(moment)])[0]["status"] == "recorded"
        counts = office.counts()
        assert len(office.study.rows("all-observations")) == counts.total()
        if counts != seen:
            rises.append((counts - seen).total())
        seen = counts
        pool = office.stored("sealed_answers")
        assert len(pool) >= min(number + 1, 10)
        newest.append((pool[-1]["activity_id"], office.truth[moment.id]) if pool else (0, 1))
    assert len(rises) >= 3 and min(rises) >= 10
    assert not beats_chance(newest)

    backup = office.backup()
    of_moments = {value for row in backup["rounds"] for value in (row["id"], row["due_at"])}
    for row in (*backup["observations"], *backup["sealed_answers"]):
        assert of_moments.isdisjoint(row.values())
        told = ("subject_id", "round_id", "observed_at", "observed_on", "delay", "fingerprint")
        assert not any(row.get(name) for name in told)
    assert not backup["corrections"]

    office.study.set_status("completed")
    truth = list(office.truth.values())
    assert office.counts() == Counter(truth)
    exported = [office.study.activities[row["activity"]] for row in office.study.rows()]
    in_the_file = [row["activity_id"] for row in office.stored("observations")]
    in_a_backup = [row["activity_id"] for row in office.backup()["observations"]]
    for order in (exported, in_the_file, in_a_backup):
        assert not beats_chance(list(zip(order, truth, strict=True)))


def test_answers_are_counted_with_no_traffic_once_their_windows_are_over(office):
    for moment in office.moments[:20]:
        office.answer(moment)
    office.wait(minutes=58)
    assert not office.counts()
    office.now += timedelta(minutes=3)
    with ThreadPoolExecutor() as servers:
        list(servers.map(answer_batches.release_everywhere, [office.site.database] * 4))
    assert office.counts().total() == 10


@on_sqlite
def test_only_the_receipt_changes_an_answer(office):
    moment, (first, second, *_rest) = office.moments[0], office.ids
    receipt = office.answer(moment, first)
    for other in ("", "another browser's"):
        for activity_id in (first, second, None):
            with pytest.raises(Conflict, match="has been answered"):
                office.answer(moment, activity_id, other)
    for activity_id, outcome in ((second, "answered"), (None, "answered"), (first, "answered")):
        office.answer(moment, activity_id, receipt)
        kept = [row["activity_id"] for row in office.stored("sealed_answers")]
        assert kept == [activity_id or 0]
        assert [row["outcome"] for row in office.stored("rounds") if row["outcome"]] == [outcome]
    assert receipt not in str(office.backup())


@on_sqlite
def test_a_resend_counts_once_before_and_after_its_answer_is_unsealed(office):
    sent = [office.send(moment) for moment in office.moments[:25]]
    statuses = Counter(one["status"] for one in office.study.send(sent + sent))
    assert statuses == {"recorded": 25, "duplicate": 25}
    office.study.set_status("completed")
    assert {one["status"] for one in office.study.send(sent)} == {"duplicate"}
    assert office.counts() == Counter(office.truth.values())
    assert {one["id"] for one in sent}.isdisjoint(row["id"] for row in office.study.rows())


@on_sqlite
@pytest.mark.parametrize("shares", [(4, 3, 2), (15, 15, 0), (20, 1, 1)])
def test_completing_a_study_unseals_nothing_of_too_few(site, manager, monkeypatch, shares):
    office = Office(site, manager, monkeypatch, PEOPLE[:3])
    left = Counter(dict(zip(office.study.subjects.values(), shares, strict=True)))
    for moment in office.moments:
        if left[moment.subject_id]:
            left[moment.subject_id] -= 1
            office.answer(moment)
    office.study.set_status("completed")
    office.wait(days=1)
    assert not office.counts()
    assert len(office.stored("sealed_answers")) == sum(shares)


@on_sqlite
def test_a_restored_copy_counts_the_sealed_answers(office, tmp_path):
    for moment in office.moments[:12]:
        office.answer(moment)
    file, url = io.BytesIO(), f"sqlite:///{tmp_path / 'copy.db'}"
    write_backup(office.site.database, file)
    restore(url, file)
    with running_site(url, tmp_path) as copy:
        study = ApiStudy.existing(copy.account("second", is_admin=True).http, office.study.id)
        study.set_status("completed")
        assert study.summary()["n"] == 12


@on_sqlite
def test_answers_of_a_pilot_that_is_set_aside_do_not_count_later(site, manager, monkeypatch):
    office = Office(site, manager, monkeypatch, pilot=True)
    for moment in office.moments[:5]:
        office.answer(moment)
    manager.submit(f"{office.study.url}/pilot", decision="set_aside")
    assert not office.stored("sealed_answers")
    office.truth.clear()
    for moment in office.moments[5:20]:
        office.answer(moment)
    office.study.set_status("completed")
    assert office.counts() == Counter(office.truth.values())


@on_sqlite
def test_an_import_keeps_no_time_that_a_moment_could_match(office):
    office.wait(days=4)
    names = {key: name for name, key in office.study.subjects.items()}
    lines = [f"{m.due_at.isoformat()},{names[m.subject_id]},{SEEN[0]}" for m in office.moments[:9]]
    office.manager.import_file("\n".join(["time,subject,activity", *lines]), office.study)
    office.study.send([office.study.tap(SEEN[0], PEOPLE[0], office.moments[9].due_at)])
    rows = office.stored("observations")
    assert len(rows) == office.counts().total() == 10
    told = ("subject_id", "round_id", "observed_at", "observed_on", "delay")
    assert not any(row[name] for row in rows for name in told)


@on_sqlite
def test_a_study_with_named_answers_cannot_claim_to_be_anonymous(site, manager, monkeypatch):
    office = Office(site, manager, monkeypatch, anonymous=False)
    office.answer(office.moments[0])
    assert "answered by name" in manager.refusal(f"{office.study.url}/anonymous")


@on_sqlite
def test_the_verdict_waits_for_an_answer_from_every_shift(site, manager, monkeypatch):
    halves = (("00:00", "12:00"), ("12:00", "00:00"))
    shifts = [{"weekdays": EVERY_DAY, "start": start, "end": end} for start, end in halves]
    office = Office(site, manager, monkeypatch, plan={"shifts": shifts}, half_width=0.3)
    for moment in office.moments[:-30]:
        if moment.due_at.hour < 12:
            office.answer(moment, office.ids[0])
    office.wait(hours=2)
    summary = office.study.summary()
    assert summary["n"] >= 60 and not summary["target_met"]
    assert "has not been" in words(manager.get(office.study.url))
    office.answer(office.moments[-1])
    assert office.study.summary()["target_met"]


@on_sqlite
def test_a_typical_week_is_refused_with_the_cause(office):
    assert "keeps no day" in office.manager.refusal(
        f"{office.study.url}/verdict", verdict_on="typical"
    )
