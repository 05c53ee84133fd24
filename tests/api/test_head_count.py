"""Count studies through the API and from tablets. Worked values are from an independent program."""

import csv
from collections import defaultdict
from datetime import timedelta
from uuid import uuid4

import pytest

from tests.support.counts import count_study, empty, send_visits
from tests.support.site import START, ApiStudy


def test_only_a_count_study_has_a_head_count_and_limits_wait_for_ten_rounds(manager):
    assert "head_count" not in ApiStudy(manager.http).summary()
    study = count_study(manager)
    assert study.summary()["head_count"]["mean"] is None
    for people, visits in zip(
        [7, 0, 12, 5, 9, 3, 8, 10, 4, 6], [3, 3, 3, 2, 3, 3, 3, 3, 1, 3], strict=True
    ):
        assert study.summary()["head_count"]["lower"] is None
        key = str(uuid4())
        study.send([study.tap("Working", "Hall", round_id=key) for _ in range(people)])
        # Hall is reported empty too, and its people win. A skip is no visit.
        areas = list(study.subjects)
        send_visits(study, [empty(study, area, key) for area in areas[:visits]])
        send_visits(study, [empty(study, area, key, skipped="Shut") for area in areas[visits:]])
    study.send([study.tap("Working", "Hall")])
    expected = {"visits": 27, "mean": 2.370370, "lower": 1.452381, "upper": 3.288360, "most": 12}
    summary = study.summary()
    assert summary["head_count"] == pytest.approx(expected | {"rounds": 10, "people": 64}, abs=1e-6)
    assert summary["n"] == 65


def test_the_tablet_that_began_an_area_first_counts_it_and_an_undo_lowers_the_peak(site, manager):
    study, key = count_study(manager), str(uuid4())
    first, second = site.observer(study, "A"), site.observer(study, "B")

    def taps(area, *seconds):
        return [
            study.tap("Working", area, START + timedelta(0, at), round_id=key) for at in seconds
        ]

    second.deliver(*taps("Hall", 1, 2, 3, 4, 5), *taps("Yard", 9))
    assert study.summary()["head_count"]["most"] == 5
    first.deliver(*(own := taps("Hall", 0, 6, 7)))
    assert (study.summary()["n"], study.summary()["head_count"]["most"]) == (4, 3)
    first.deliver({"kind": "undo", "target": own[2]["id"]})
    assert (study.summary()["n"], study.summary()["head_count"]["most"]) == (3, 2)


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_the_street_scans_give_their_head_count(manager, shared_file):
    with shared_file("street-scans.csv").open() as file:
        rows = list(csv.DictReader(file))
    postures = sorted({row["posture"] or "Unknown" for row in rows})
    study = ApiStudy(manager.http, postures, sorted({row["place"] for row in rows}), kind="count")
    rounds, people, nobody = defaultdict(lambda: str(uuid4())), [], []
    for row in rows:
        key = rounds[row["place"], row["date"], row["start"]]
        if row["people"] == "0":
            nobody.append(empty(study, row["place"], key))
        else:
            people.append(study.tap(row["posture"] or "Unknown", row["place"], round_id=key))
    study.send(people)
    send_visits(study, nobody)
    expected = {"visits": 863, "mean": 7.410197, "lower": 6.867469, "upper": 7.952925, "most": 48}
    found = study.summary()["head_count"]
    assert found == pytest.approx(expected | {"rounds": 863, "people": 6395}, abs=1e-6)
