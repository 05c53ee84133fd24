"""A chart that is drawn with no scan is the one that a scan gives."""

import random
from datetime import timedelta
from uuid import uuid4

import pytest

from app.http import workers
from app.results import from_totals
from app.results.anonymity.sample import Sample
from app.web.charts import results
from tests.results.test_from_totals import ACTIVITIES, FILES, SHIFTS, random_taps
from tests.support.site import START, ApiStudy

CHARTS = (
    "pareto.svg?",
    "pareto.svg?level=groups&by=day",
)


@pytest.fixture
def work(monkeypatch):
    """Notes each job of a worker and each scan. The workers are not warm."""
    done, scan = [], Sample.__init__

    async def run_here(job, *args):
        done.append("job")
        return job(*args)

    monkeypatch.setattr(workers, "run", run_here)
    monkeypatch.setattr(workers, "run_for", lambda _study, *job: run_here(*job))
    monkeypatch.setattr(workers, "are_warm", lambda: False)
    monkeypatch.setattr(Sample, "__init__", lambda *a, **k: done.append("scan") or scan(*a, **k))
    return done


def afresh(person, study, chart):
    response = person.http.get(f"{study.url}/{chart}&turn={uuid4()}")
    assert response.status_code == 200 and "<polyline" in response.text
    return response.text


@pytest.mark.parametrize(("seed", "rule"), [(1, "adjusted"), (2, "cautious"), (3, "typical")])
def test_the_running_totals_give_the_charts_of_a_scan(calculator, work, monkeypatch, seed, rule):
    study = ApiStudy(calculator.http, ACTIVITIES, "PQRS", verdict_on=rule)
    study.schedule(shifts=SHIFTS, first_day="2026-03-02", last_day="2026-03-03")
    hours = (0, 2, 13, 15) if rule == "typical" else (0, 3, 7, 13, 15, 18)
    study.send(random_taps(random.Random(seed), study, hours, rounds=60))
    if rule != "typical":
        for file in FILES:
            assert calculator.import_file(file.encode(), study)["done"]
    work.clear()
    kept = [afresh(calculator, study, chart) for chart in CHARTS]
    assert work == []
    monkeypatch.setattr(from_totals, "are_current", lambda *_: False)
    assert kept == [afresh(calculator, study, chart) for chart in CHARTS]
    assert work == ["job", "scan"] * len(CHARTS)


def test_a_filtered_chart_follows_its_filter_and_the_next_tap(calculator, work):
    study, chart = ApiStudy(calculator.http), "pareto.svg?hour=8"
    at = START.replace(hour=8)
    study.send([study.tap("Working", at=at), study.tap("Waiting", at=at + timedelta(hours=2))])
    scanned = afresh(calculator, study, chart)
    assert afresh(calculator, study, chart) == scanned
    assert afresh(calculator, study, "pareto.svg?hour=10") != scanned
    study.send([study.tap("Waiting", at=at)])
    assert afresh(calculator, study, chart) != scanned


def test_warm_workers_take_the_drawing_from_the_server(calculator, work, monkeypatch):
    study = ApiStudy(calculator.http)
    study.record(Working=40, Waiting=20)
    early = afresh(calculator, study, "limits.svg?")
    assert work == ["scan"]
    monkeypatch.setattr(workers, "are_warm", lambda: True)
    assert afresh(calculator, study, "limits.svg?") == early and work == ["scan", "job", "scan"]


def test_pages_that_take_a_scan_wait_for_a_worker(calculator, work, monkeypatch):
    monkeypatch.setattr(results, "_FEW_PAGES", 0)
    study = ApiStudy(calculator.http)
    study.record(Working=40, Waiting=20)
    afresh(calculator, study, "limits.svg?")
    assert work == ["job", "scan"]
