"""Questions' shares, cross-tables and filters through the API."""

import csv
import random
from collections import defaultdict
from datetime import timedelta
from uuid import NAMESPACE_OID, uuid4, uuid5

import pytest
from scipy.stats import beta, binomtest
from sqlalchemy import update

from app.store.tables import choices, subjects
from tests.api.test_breakdown import MIDNIGHT, rows, work
from tests.api.test_questions import question
from tests.support.site import START, ApiStudy, running_site


@pytest.fixture
def site(tmp_path):
    """The figures are worked out in Python, so one database will do."""
    with running_site(f"sqlite:///{tmp_path}/site.db", tmp_path) as running:
        yield running


class Asking(ApiStudy):
    def __init__(self, http, *arguments, **details):
        super().__init__(http, *arguments, **details)
        asked = self.made["questions"]
        self.questions = {one["name"]: one["id"] for one in asked}
        self.choices = {(q["name"], c["name"]): c["id"] for q in asked for c in q["choices"]}

    def look(self, activity, given, subject=None, at=START, round_key=None):
        answers = [
            {
                "question_id": self.questions[name],
                "choice_ids": [self.choices[name, one] for one in chosen],
            }
            for name, chosen in given.items()
        ]
        round_id = round_key and str(uuid5(NAMESPACE_OID, str(round_key)))
        return self.tap(activity, subject, at, answers=answers, round_id=round_id)


def share(row, name):
    (one,) = (one for one in row["shares"] if one["name"] == name)
    return one["count"], one["cautious"]["lower"], one["cautious"]["upper"]


def cautious(rounds):
    """The cautious limits of (count, size) pairs, written out from docs/methods.md."""
    x, n = (sum(column) for column in zip(*rounds, strict=True))
    extra, limits = sum(m * m for _x, m in rounds) / n, []
    for e, tail in ((0, 0.025), (1, 0.975)):
        mu = (x + e * extra) / (n + extra)
        spread = sum((count - mu * m) ** 2 for count, m in [*rounds, (e * extra, extra)])
        variance = spread / (n + extra) ** 2 * (len(rounds) + 1) / (len(rounds) + 2)
        k = 0 if x == e * n else mu * (1 - mu) / variance - 1
        limits.append(beta.ppf(tail, mu * k, (1 - mu) * k) if k else e)
    plain = binomtest(x, n).proportion_ci()
    return min(limits[0], plain.low), max(limits[1], plain.high)


def test_the_street_scans_give_the_worked_cautious_limits(manager, shared_file):
    with shared_file("street-scans.csv").open() as file:
        people = [one for one in csv.DictReader(file) if one["people"] != "0"]
    for one in people:
        one["doing"] = [name for name in one["doing"].split(",") if name]
    doing = question("doing", *{name for one in people for name in one["doing"]}, any_of=True)
    postures = {one["posture"] for one in people}
    study = Asking(manager.http, postures, kind="count", questions=[doing])
    scans = [(one["place"], one["date"], one["start"]) for one in people]
    study.send(
        [
            study.look(one["posture"], {"doing": one["doing"]}, round_key=scan)
            for one, scan in zip(people, scans, strict=True)
        ]
    )
    (whole,), (asked,) = rows(study), rows(study, of=study.questions["doing"])
    assert whole["n"] == asked["n"] == 6395
    assert share(whole, "Standing") == pytest.approx((3916, 0.584540, 0.639174), abs=1e-6)
    assert share(asked, "Talking") == pytest.approx((3031, 0.446377, 0.501772), abs=1e-6)
    (waiting,) = rows(study, choice_id=study.choices["doing", "WaitingTransportation"])
    assert waiting["n"] == 1527
    assert share(waiting, "Standing") == pytest.approx((1062, 0.644638, 0.739428), abs=1e-6)


def test_the_nursing_study_gives_care_by_qualification(manager, shared_file):
    with shared_file("nursing.csv").open() as file:
        lines = [one for one in csv.DictReader(file) if one["category"] not in ("", "NA")]
    known = {name: {one[name] for one in lines} - {"", "NA"} for name in ("qual", "ward")}
    asked = [question(name, *names) for name, names in known.items()]
    study = Asking(manager.http, {one["category"] for one in lines}, questions=asked)
    given = [{name: [one[name]] for name in known if one[name] in known[name]} for one in lines]
    study.send([study.look(one["category"], own) for one, own in zip(lines, given, strict=True)])
    found = rows(study, by=study.questions["qual"])
    care = {row["by"]: (share(row, "PFLE")[0], row["n"]) for row in found if row["by"]}
    assert [care[one] for one in ("PP", "PS", "SL")] == [(1490, 7116), (264, 1049), (157, 832)]


OFFERED = {"Place": ["Hall", "Yard", "Roof"], "Tool": ["Drill", "Saw", "Level"]}


def random_looks(chance):
    """(activity, answers, round), with crowds, lone looks, "none of these" and no answer."""
    for number in range(25):
        for _one in range(chance.randint(1, 9)):
            given = {
                name: chance.sample(OFFERED[name], chance.choice(sizes))
                for name, sizes in (("Place", [0, 1, 1, 1]), ("Tool", [0, 1, 2, 3]))
                if chance.random() < 0.8
            }
            yield chance.choice(["Working", "Waiting"]), given, number if number > 4 else None


def names_of(look, what):
    """None for no answer."""
    return [look[0]] if what == "activity" else look[1].get(what)


@pytest.mark.parametrize("seed", [1, 2])
def test_any_breakdown_matches_a_plain_calculation(manager, seed):
    chance = random.Random(seed)
    asked = [question(name, *own, any_of=name == "Tool") for name, own in OFFERED.items()]
    study, looks = Asking(manager.http, questions=asked, kind="count"), list(random_looks(chance))
    study.send([study.look(name, given, round_key=key) for name, given, key in looks])
    for _case in range(6):
        of, by = (chance.choice(["activity", *OFFERED]) for _side in range(2))
        filters = chance.sample(list(study.choices), chance.randint(0, 3))
        parts = defaultdict(list)
        for look in looks:
            passed = {name for name, choice in filters if choice in look[1].get(name, [])}
            if passed == {name for name, _choice in filters}:
                names = names_of(look, by)
                for name in [None] if names is None else names or ["None of these"]:
                    parts[name].append(look)
        found = rows(
            study,
            of=study.questions.get(of, of),
            by=study.questions.get(by, by),
            choice_id=[study.choices[one] for one in filters],
        )
        assert {row["by"] for row in found} == set(parts)
        for row in found:
            rounds = defaultdict(list)
            for look in parts[row["by"]]:
                if (names := names_of(look, of)) is not None:
                    rounds[look[2] or uuid4()].append(names)
            assert row["n"] == sum(map(len, rounds.values()))
            assert row["n"] + row.get("unanswered", 0) == len(parts[row["by"]])
            assert row.get("none_of_these", 0) == sum(own.count([]) for own in rounds.values())
            for name in (one["name"] for one in row["shares"] if row["n"]):
                pairs = [(sum(name in one for one in own), len(own)) for own in rounds.values()]
                expected = (sum(x for x, _m in pairs), *cautious(pairs))
                assert share(row, name) == pytest.approx(expected, abs=1e-7)


@pytest.fixture
def crew(manager):
    asked = [
        question("Trade", "Joiner", "Mason", "Roofer", asked="of_subject"),
        question("Tool", "Drill", "Saw", any_of=True, only_if=["Working"]),
    ]
    study = Asking(manager.http, subjects=["A", "B"], questions=asked)
    study.send(
        [
            study.look("Working", {"Tool": ["Drill", "Saw"]}, "A"),
            study.look("Working", {"Tool": [], "Trade": ["Mason"]}, "A"),
            study.look("Working", {}, "B"),
            study.look("Waiting", {}, "B"),
        ]
    )
    return study


def test_none_of_these_unanswered_and_not_asked_are_kept_apart(crew):
    tool = crew.questions["Tool"]
    (row,) = rows(crew, of=tool)
    assert [row[name] for name in ("n", "none_of_these", "unanswered", "not_asked")] == [2, 1, 1, 1]
    assert [(one["by"], one["n"], one["by_none_of_these"]) for one in rows(crew, by=tool)] == [
        ("Drill", 1, False),
        ("Saw", 1, False),
        ("None of these", 1, True),
        (None, 2, False),
    ]
    assert [one["by"] for one in rows(crew, of=tool, by="activity")] == ["Working"]
    assert rows(crew, choice_id=[f"{tool}:none", f"{tool}:unanswered"])[0]["n"] == 2


def test_a_subjects_answer_covers_its_looks_and_a_used_retired_choice_stays(site, crew):
    trade, joiner = crew.questions["Trade"], crew.choices["Trade", "Joiner"]
    with site.database.write() as connection:
        own = update(subjects).where(subjects.c.id == crew.subjects["A"])
        connection.execute(own.values(answers=f"{trade}:{joiner}"))
        connection.execute(update(choices).values(retired=True))
    (row,) = rows(crew, of=trade)
    assert {one["name"]: one["count"] for one in row["shares"]} == {"Joiner": 1, "Mason": 1}
    assert row["unanswered"] == 2


@pytest.mark.parametrize("field", ["of", "by", "choice_id"])
def test_an_unknown_id_is_named(crew, field):
    reply = crew.http.get(f"{crew.api}/breakdown", params={field: "9" * 30})
    assert reply.status_code == 422 and f"with the id {'9' * 30}" in reply.json()["detail"]


def test_a_typical_week_of_a_choice_weighs_shifts_by_all_their_rounds(manager):
    asked = [question(name, "Hall", "Yard") for name in ("Place", "Store")]
    study = Asking(manager.http, verdict_on="typical", questions=asked, kind="count")
    work(study, ("08:00", "16:00"), ("16:00", "20:00"))
    looks = []
    for day, counts in enumerate(["2145", "3234", "0123", "4566", "1143"]):
        for hour, count in zip((9, 13, 17, 19), counts, strict=True):
            at, store = MIDNIGHT + timedelta(day, hours=hour), {9: "Hall", 17: "Yard", 19: "Yard"}
            for person in range(10):
                given = {"Place": ["Hall" if person < int(count) else "Yard"]}
                given |= {"Store": [store[hour]]} if hour in store else {}
                looks.append(study.look("Working", given, at=at, round_key=at))
    study.send(looks)
    place, store = (rows(study, of=one)[0]["shares"][0] for one in study.questions.values())
    worked = {"share": 0.266667, "lower": 0.107156, "upper": 0.488194}
    assert place["typical"] == pytest.approx(worked, abs=1e-6)
    # Half of a 40-hour shift in the hall, and all of a 20-hour shift in the yard.
    assert (store["share"], store["typical"]["share"]) == pytest.approx((1 / 3, 1 / 2))
