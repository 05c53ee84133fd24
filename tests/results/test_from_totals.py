"""A breakdown from the running totals is the one that a scan gives, whatever has happened."""

import random
import re
from datetime import timedelta
from uuid import UUID

import pytest
from pytest import approx

from app.http import workers
from app.results import from_totals
from app.results.estimates import Goal, figures
from app.results.part_figures import of_parts
from app.studies.model import Activity
from app.studies.totals import Sighting, Totals
from tests.support import counts
from tests.support.respondents import Office
from tests.support.site import (
    EVERY_DAY,
    PRECISION,
    START,
    ApiStudy,
    Person,
    words,
)

ACTIVITIES = [{"name": "A", "group": "G"}, {"name": "B", "group": "G"}, {"name": "C"}]
SHIFTS = [
    {"weekdays": EVERY_DAY, "start": "08:00", "end": "12:00"},
    {"weekdays": [1, 2, 3, 4], "start": "20:00", "end": "04:00"},
]
API = ("/breakdown", "/breakdown?of=group")
SCREENS = ("/time", "/time?level=groups")
FILES = (
    "date,activity,count\n2026-03-03,A,4\n2026-03-07,C,2\n2026-02-01,B,3",
    "day,round,activity\n1,1,A\n1,1,B\n2,2,C\n10,3,A",
    "activity,count\nA,5\nC,1",
)


@pytest.fixture
def compare(monkeypatch):
    """Asks for each address as it is served, and again by a scan. Returns those served without."""
    jobs = []

    async def run_here(work, *args):
        jobs.append(work.__name__)
        return work(*args)

    def read(person, url):
        response = person.get(url)
        if url.startswith("/api"):
            return response.status_code, response.json()
        return (
            response.status_code,
            words(response),
            re.findall("<rect.*|<g class.*", response.text),
        )

    def both(person, study, paths=(*API, *SCREENS)):
        unscanned = set()
        for path in paths:
            url = (study.api if path.startswith("/breakdown") else study.url) + path
            jobs.clear()
            with monkeypatch.context() as patch:
                patch.setattr(workers, "run", run_here)
                patch.setattr(workers, "run_for", lambda _study, *job: run_here(*job))
                served = read(person, url)
                if "_read" not in jobs:
                    unscanned.add(path)
                    patch.setattr(from_totals, "are_current", lambda *_: False)
                    assert served == read(person, url), path
                    assert "_read" in jobs
        return unscanned

    return both


def random_taps(chance, study, hours, rounds=25):
    """Some rounds run over midnight or the end of a shift."""
    taps = []
    for _ in range(rounds):
        at = START + timedelta(chance.randrange(9), hours=chance.choice(hours), minutes=58)
        key = str(UUID(int=chance.getrandbits(128))) if chance.random() < 0.8 else None
        people = chance.sample(list(study.subjects) or [None], 1) if chance.random() < 0.2 else None
        for minute, who in enumerate(people or study.subjects or [None]):
            seen = chance.choice(list(study.activities))
            taps.append(study.tap(seen, who, at + timedelta(minutes=minute), round_id=key))
    chance.shuffle(taps)
    return taps


def test_sums_follow_every_change(site, manager, compare):
    chance = random.Random(1)
    study = ApiStudy(manager.http, ACTIVITIES, "PQRS", verdict_on="typical", hourly_rate=30)
    observer, taps = site.observer(study), random_taps(chance, study, (0, 3, 7, 13, 15, 18))
    study.schedule(shifts=SHIFTS, first_day="2026-03-02", last_day="2026-03-03")
    correction = {"activity_id": study.activities["C"], "reason": "Misread"}
    regrouped = {"activity.0.id": study.activities["C"], "activity.0.name": "C"}
    undos = [{"kind": "undo", "target": one["id"]} for one in taps if "03-04" in one["observed_at"]]
    kept = [one["id"] for one in taps if "03-04" not in one["observed_at"]]
    changes = (
        lambda: observer.deliver(*taps[:60]),
        lambda: observer.deliver(*taps[60:]),
        lambda: observer.deliver(*undos),
        lambda: manager.submit(f"{study.url}/observations/{kept[0]}", correction),
        lambda: manager.submit(
            f"{study.url}/observations/{kept[1]}/status", change="void", reason="Twice"
        ),
        lambda: [manager.import_file(one.encode(), study)["done"] for one in FILES],
        lambda: manager.undo_latest_import(study),
        lambda: manager.submit(f"{study.url}/activities", regrouped | {"activity.0.group": "g"}),
        lambda: manager.submit(
            f"{study.url}/settings", PRECISION, title="T", timezone="Asia/Tokyo", confidence="90"
        ),
    )
    for change in changes:
        change()
        assert compare(manager, study, (*API, chance.choice(SCREENS))) >= set(API)
    manager.submit(f"{study.url}/anonymous")
    assert compare(manager, study, API) == set(API)


@pytest.mark.parametrize(("seed", "subjects"), [(2, "PQR"), (3, "")])
def test_hours_need_no_scan_while_all_is_in_working_time(calculator, compare, seed, subjects):
    study = ApiStudy(calculator.http, ACTIVITIES, subjects, hourly_rate=30)
    assert compare(calculator, study, (API[0], SCREENS[0]))
    shifts = [one | {"weekdays": EVERY_DAY} for one in SHIFTS]
    study.schedule(shifts=shifts, first_day="2026-03-02", last_day="2026-03-03")
    study.send(random_taps(random.Random(seed), study, (0, 2, 13, 15)))
    assert compare(calculator, study) == {*API, *SCREENS}
    assert "hours a week" in calculator.read(f"{study.url}/time")
    study.send([study.tap("A", at=START - timedelta(hours=1))])
    assert not compare(calculator, study, ("/time?hour=0", "/breakdown?by=hour"))


def test_counts_and_self_reports_need_no_scan(site, manager, compare):
    counted, office = counts.count_study(manager), Office(manager.http, site.database)
    for day, people in enumerate((2, 0, 3)):
        counts.walk(counted, str(UUID(int=day + 1)), START + timedelta(day), Hall=people, Yard=0)
        answer = {"activity": office.activities["Mail" if day else "Meeting"]}
        Person(site).post(office.link(office.moment(minutes_ago=10 + day)), answer)
    for study, n in ((counted, 5), (office, 3)):
        assert study.summary()["n"] == n
        assert compare(manager, study, (API[0], SCREENS[0])) == {API[0], SCREENS[0]}
        study.schedule(first_day="2026-03-02", last_day="2026-03-03")
        assert compare(manager, study, (API[0], SCREENS[0])) == {API[0]}


def test_the_filter_lists_observers_as_they_come_and_go(site, manager, study):
    def listed():
        page = manager.get(f"{study.url}/time").text
        return re.findall(r'value="(Observer \w)"', page)

    for name in ("Observer B", "Observer A"):
        site.observer(study, name).deliver(study.tap("Working"))
        assert listed()[0] == name
    manager.import_file(b"activity,observer\nWorking,Observer C", study)
    assert listed() == ["Observer A", "Observer B", "Observer C"]
    manager.undo_latest_import(study)
    assert listed() == ["Observer A", "Observer B"]


@pytest.mark.parametrize("rule", ["adjusted", "cautious", "typical"])
def test_parts_worked_out_together_have_the_limits_of_each_alone(rule):
    chance, goal = random.Random(4), Goal(0.9, 0.05, 0, rule)
    listed = [Activity(key, str(key)) for key in (1, 2, 3)]
    parts = [
        Totals.of(
            Sighting(chance.choice((1, 1, 2)), chance.randint(1, most), key)
            for key in range(rounds)
            for _ in range(chance.randint(1, most))
        )
        for rounds in (0, 1, 2, 9)
        for most in (1, 3, 8)
    ]

    def shown(found):
        estimates = (
            one and (one.share, one.lower, one.upper, one.half_width, one.effective_n)
            for row in found.rows
            for one in (row.plain, row.adjusted, row.cautious, row.best)
        )
        return [found.n, *(number for one in estimates for number in one or [-1])]

    for part, found in zip(parts, of_parts(listed, parts, goal), strict=True):
        assert shown(found) == approx(shown(figures(listed, part, goal)), rel=1e-12)
