"""A sheet that is typed twice, or after its study has changed."""

from datetime import timedelta

import pytest

from tests.support.forms import Forms
from tests.support.site import ApiStudy

ONLY_SQLITE = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


class Paper:
    def __init__(self, manager, study, first=-7, last=-2):
        self.manager, self.study, self.rounds = manager, study, study.schedule(first, last)
        self.first_day = self.rounds[0][1].date()

    def form(self, **query):
        page = self.manager.get(f"{self.study.url}/paper", first_day=self.first_day, **query)
        return Forms(page.text).forms[-1][1:]

    def lines(self, waiting=10, numbers=range(1, 51), **query):
        url, fields = self.form(**query)
        return url, fields | {f"line.{k}.activity": 1 + (k <= waiting) for k in numbers}

    def totals(self, waiting=10, **query):
        url, fields = self.form(**query, **{"as": "totals"})
        names = (f"total.{key}" for key in self.study.activities.values())
        return url, fields | dict(zip(names, (50 - waiting, waiting), strict=True))

    def print(self):
        return self.manager.read(f"{self.study.url}/paper/blank", first_day=self.first_day, sheet=2)

    def replace(self, url, fields):
        asked = self.manager.post(url, fields).json()
        assert "typed in before" in asked["detail"]
        self.manager.submit(url, fields, earlier=asked["choices"][0][0])


@pytest.fixture
def paper(manager, study):
    return Paper(manager, study)


def test_a_sheet_typed_again_in_either_way_replaces_the_earlier_entry(paper, study, manager):
    manager.submit(*paper.totals(5))
    for waiting, way in enumerate((paper.totals, paper.lines, paper.lines, paper.totals), 6):
        paper.replace(*way(waiting))
        assert study.counts() == {"Working": 50 - waiting, "Waiting": waiting}
    assert [row["outcome"] for row in study.rows("schedule")[:26]] == ["done"] * 25 + ["missed"]
    # The page has moved on to the next sheet, and the same totals are typed once more.
    url, fields = paper.totals(9, sheet=2)
    assert "typed in before" in manager.refusal(url, fields)
    manager.submit(url, fields, earlier="add")
    assert study.summary()["n"] == 100


@ONLY_SQLITE
@pytest.mark.parametrize("anonymous", [False, True])
def test_a_round_that_runs_over_onto_the_next_sheet_is_no_repeat(manager, anonymous):
    paper = Paper(manager, ApiStudy(manager.http, subjects=list("ABCDEF"), anonymous=anonymous))
    manager.submit(*paper.lines(numbers=range(1, 13)))
    manager.submit(*paper.lines(numbers=range(13, 51)))
    manager.submit(*paper.lines(sheet=2))
    paper.replace(*paper.lines(20, sheet=2))
    assert paper.study.counts() == {"Working": 70, "Waiting": 30}


@ONLY_SQLITE
def test_lines_that_do_not_count_are_not_said_to_be_added(paper, study, manager):
    manager.submit(*paper.lines())
    said = manager.submit(*paper.lines(), earlier="add").headers["X-Done"]
    assert "No observation was added to the results. 50 do not count" in said


@ONLY_SQLITE
def test_a_completed_study_asks_and_logs_what_moved(paper, study, manager):
    manager.submit(*paper.lines())
    study.set_status("completed")
    for typed in (paper.lines(30, sheet=2), paper.totals(30, sheet=2)):
        question = manager.refusal(*typed)
        assert all(part in question for part in ("is completed", "20.0%", "40.0%"))
    assert study.summary()["n"] == 50
    manager.submit(*typed, move_figures="yes")
    assert study.summary()["n"] == 100


def test_a_sheet_keeps_the_list_that_it_was_printed_with(study, manager):
    paper = Paper(manager, study, 1, 5)

    def subjects(**query):
        fields = paper.form(sheet=2, **query)[1]
        return [(fields[f"line.{k}.time"], fields[f"line.{k}.subject"]) for k in range(1, 51)]

    assert "Version" not in paper.print() + paper.print()
    printed, sent = subjects(), {"file": ("list.csv", b"name\nDrill")}
    manager.send("POST", f"{study.url}/lists", data={"list": "subjects"}, files=sent)
    assert subjects() == printed
    assert "Version 2" in paper.print()
    assert subjects(printing=1) == printed
    assert "Drill" in dict(map(reversed, subjects(printing=2)))


@ONLY_SQLITE
def test_lines_ask_before_they_take_the_place_of_taps(paper, study, manager):
    key, due = paper.rounds[0]
    study.send([study.tap("Working", "Press", due + timedelta(seconds=9), round_id=key)])
    assert "takes the place of 1 observation" in manager.refusal(*paper.lines())
    manager.submit(*paper.lines(), move_figures="yes")
    assert study.summary()["n"] == 50
