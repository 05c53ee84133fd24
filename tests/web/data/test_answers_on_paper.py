"""Answers in typed sheets, in the list and in corrections."""

from uuid import uuid4

import pytest

from tests.support.forms import Forms
from tests.support.site import ApiStudy

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def question(name, *choices, **more):
    return {"name": name, "choices": [{"name": one} for one in choices], **more}


QUESTIONS = [
    question("Place", "Hall", "Yard", asked="until_changed"),
    question("Tool", "Drill", "Saw", any_of=True, only_if=["Working"]),
]


class Site(ApiStudy):
    def __init__(self, manager, **more):
        super().__init__(manager.http, questions=QUESTIONS, **more)
        self.manager, questions = manager, self.made["questions"]
        self.place, self.tool = (one["id"] for one in questions)
        self.ids = {one["name"]: one["id"] for asked in questions for one in asked["choices"]}

    def answer(self, question_id, *names):
        return {"question_id": question_id, "choice_ids": [self.ids[name] for name in names]}

    def sheet(self, *lines):
        fields = {}
        for k, line in enumerate(lines, 1):
            names = "time", "activity", f"answer{self.place}", f"answer{self.tool}"
            values = f"2026-03-02 09:{k:02}", *line
            fields |= {f"line.{k}.{name}": text for name, text in zip(names, values, strict=True)}
        return f"{self.url}/paper/rows", fields

    def form(self, tap):
        """The correction form as it stands, with a reason."""
        page = self.manager.get(f"{self.url}/observations/{tap['id']}").text
        url, fields = next(one[1:] for one in Forms(page).forms if "activity_id" in one[2])
        return url, fields | {"reason": "Mistap"}

    def listed(self):
        return self.manager.read(f"{self.url}/observations")

    def changes(self):
        return [row["change"] for row in self.rows("corrections")]


@pytest.fixture
def study(manager):
    return Site(manager)


def test_typed_codes_become_answers_and_a_kept_one_carries_down(study, manager):
    assert "A · Place: 1 Hall 2 Yard" in manager.read(f"{study.url}/paper/blank")
    lines = ("1", "2", "2 1"), ("1", "", "0"), ("1", "hall", ""), ("2", "-", ""), ("1", "", "saw")
    manager.submit(*study.sheet(*lines))
    assert [one.split(" Counted")[0] for one in study.listed().split(":00 ")[:0:-1]] == [
        "Working Place: Yard Tool: Drill, Saw",
        "Working Place: Yard Tool: None of these",
        "Working Place: Hall",
        "Waiting",
        "Working Tool: Saw",
    ]


def test_a_wrong_code_is_named_with_its_line_and_nothing_is_taken(study, manager):
    for line, cause in (
        (("1", "7", ""), "“7” is not a choice of the question “Place”"),
        (("1", "", "Saw, Axe"), "“Axe” is not a choice of the question “Tool”"),
        (("1", "1,2", ""), "The question “Place” takes only one choice"),
        (("1", "", "0 1"), "Tool: “None of these” cannot go with a choice"),
        (("2", "", "1"), "The question “Tool” does not apply to the activity “Waiting”"),
        (("", "1", ""), "the activity must be"),
    ):
        assert f"Line 2: {cause}" in manager.refusal(*study.sheet(("1", "1", "1"), line))
    assert study.summary()["n"] == 0


def test_corrected_answers_keep_their_originals_in_words(study, manager):
    answers = [study.answer(study.place, "Hall"), study.answer(study.tool, "Saw")]
    study.send([tap := study.tap("Working", answers=answers)])
    for change in (
        {f"answer.{study.tool}": [study.ids["Drill"], study.ids["Saw"]]},
        {f"answer.{study.place}": "none", f"answer.{study.tool}": []},
        {f"answer.{study.place}": "", f"answer.{study.tool}": "none"},
        {"activity_id": study.activities["Waiting"]},
    ):
        url, fields = study.form(tap)
        shown = {f"shown.answer.{study.tool}": [study.ids["Drill"], study.ids["Saw"]]}
        manager.submit(url, fields | change | (shown if [] in change.values() else {}))
    assert study.changes() == [
        "Tool: “Saw” → “Drill”, “Saw”",
        "Place: “Hall” → none of these; Tool: “Drill”, “Saw” → unanswered",
        "Place: none of these → unanswered; Tool: unanswered → none of these",
        "Activity: “Working” → “Waiting”; Tool: none of these → unanswered",
    ]
    url, fields = study.form(tap)
    assert "does not apply" in manager.refusal(url, fields | {f"answer.{study.tool}": "none"})


def test_two_managers_keep_each_others_corrections(study, manager):
    study.send([tap := study.tap("Working", note=" Two\nlines ")])
    url, opened = study.form(tap)
    opened["note"] = opened["shown.note"]
    place = f"answer.{study.place}"
    manager.submit(url, opened | {place: study.ids["Hall"], "rating": "90"})
    assert "Someone else" in manager.refusal(url, opened | {place: study.ids["Yard"]})
    assert "Someone else" in manager.refusal(url, opened | {"rating": "110"})
    manager.submit(url, opened | {f"answer.{study.tool}": study.ids["Saw"], "note": "One"})
    assert "Place: Hall Tool: Saw" in study.listed()
    assert [(row["rating"], row["note"]) for row in study.rows()] == [("90", "One")]


def test_a_late_answer_fills_only_what_no_manager_decided(site, study, manager):
    tablet, hall = site.observer(study), study.answer(study.place, "Hall")
    tap, other = study.tap("Working", answers=[hall]), study.tap("Working")
    tablet.deliver(tap, other)
    url, fields = study.form(tap)
    manager.submit(url, fields | {f"answer.{study.place}": "", "note": "Checked"})
    url, fields = study.form(other)
    manager.submit(url, fields | {"activity_id": study.activities["Waiting"]})
    answers = [hall, study.answer(study.tool, "Saw")]
    late = [{"kind": "detail", "target": one["id"], "answers": answers} for one in (tap, other)]
    assert tablet.statuses(*late) == ["recorded"] * 2
    assert tablet.statuses(tap, *late) == ["duplicate"] * 3
    said = study.listed()
    assert "Working Tool: Saw Observer A" in said
    assert "Waiting Place: Hall Observer A" in said


def test_an_anonymous_study_neither_shows_nor_lets_one_guess_a_rare_answer(manager):
    study = Site(manager, subjects=tuple("ABCDEF"), anonymous=True)
    for round_id in (str(uuid4()) for _round in range(4)):
        taps = [
            study.tap("Working", name, round_id=round_id, answers=[study.answer(study.place, at)])
            for name, at in zip("ABCDEF", ["Yard", *["Hall"] * 5], strict=True)
        ]
        study.send(taps)
    page = manager.get(f"{study.url}/observations/{taps[0]['id']}").text
    assert "Withheld" in page
    assert "Yard" not in page + study.listed()
    url, fields = study.form(taps[0])
    for guess in ("Hall", "Yard"):
        refusal = manager.refusal(url, fields | {f"answer.{study.place}": study.ids[guess]})
        assert "cannot be corrected here" in refusal
