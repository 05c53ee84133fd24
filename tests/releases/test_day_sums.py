"""The sums by day are no longer stored, and their released readers give what they gave."""

import json
from datetime import timedelta
from importlib import import_module

from app.observations import day_counts
from tests.support.site import START, ApiStudy


def test_each_day_has_its_sums_over_rounds_by_activity_and_group(site, manager):
    study = ApiStudy(manager.http, [{"name": "A", "group": "G"}, {"name": "B", "group": "G"}, "C"])
    study.record_rounds("A", "C", [1, 2], 3)
    study.send([study.tap("B", at=START + timedelta(1))])
    with site.database.read() as connection:
        days = day_counts.sums_as_text(connection, study.id)
    assert [day for day, _ in days] == ["2026-03-02", "2026-03-03"]
    assert json.loads(days[1][1])["n"] == 1
    _, first = import_module("app.results.kept.sums").decoded("day", days[0])
    a, c = study.activities["A"], study.activities["C"]
    assert (first.n, first.rounds, first.sum_m2) == (6, 2, 18)
    assert (first.sum_x2[a], first.sum_xm[c], sorted(first.counts.values())) == (5, 9, [3, 3, 3])
