"""Questions and answers through the API."""

import pytest
from sqlalchemy import select

from app.store.observation_tables import observations
from tests.support.site import ApiStudy


def question(name, *choices, **more):
    return {"name": name, "choices": [{"name": one} for one in choices], **more}


QUESTIONS = [
    question("Place", "Hall", "Yard", required=True, asked="until_changed"),
    question("Tool", "Drill", "Saw", any_of=True, only_if=["working"]),
]


def created(manager, questions=QUESTIONS, **more):
    activities = [{"name": "Working"}, {"name": "Waiting"}]
    body = {"title": "Site", "activities": activities, "questions": questions, **more}
    return manager.http.post("/api/v1/studies", json=body)


def answer(asked, *places):
    return {"question_id": asked["id"], "choice_ids": [asked["choices"][at]["id"] for at in places]}


def test_questions_are_given_back_with_ids(manager):
    place, tool = created(manager).json()["questions"]
    assert [one["name"] for one in place["choices"]] == ["Hall", "Yard"]
    assert (place["asked"], place["required"], place["only_if"]) == ("until_changed", True, [])
    assert (tool["asked"], tool["any_of"], tool["only_if"]) == ("each_time", True, ["Working"])


@pytest.mark.parametrize(
    ("questions", "cause"),
    [
        ([question(f"Q{n}", "a") for n in range(11)], "at most 10 questions"),
        ([question("Q", *map(str, range(51)))], "at most 50 choices"),
        ([question("Q")], "at least one choice"),
        ([question("Q", "a", "A ")], "Two choices"),
        ([question("Q", "a"), question("q", "a")], "Two questions"),
        ([question("Q", "a", only_if=["Sleeping"])], "“Sleeping”, which is not an activity"),
    ],
)
def test_questions_that_cannot_be_asked_are_refused_with_the_cause(manager, questions, cause):
    reply = created(manager, questions)
    assert reply.status_code == 422
    assert cause in reply.text
    assert manager.http.get("/api/v1/studies").json() == []


def test_a_wrong_answer_refuses_only_its_own_observation(site, manager):
    made = created(manager).json()
    study, (place, tool) = ApiStudy.existing(manager.http, made["id"]), made["questions"]
    good = study.tap("Working", answers=[answer(tool, 1, 0), answer(place)])
    results = study.send(
        [
            study.tap("Working", answers=[answer(place, 0, 1)]),
            study.tap("Working", answers=[answer(tool, 0) | {"question_id": place["id"]}]),
            study.tap("Working", answers=[answer(place, 0), answer(place, 1)]),
            study.tap("Waiting", answers=[answer(tool, 0)]),
            study.tap("Working", answers=[{"question_id": 10**30, "choice_ids": []}]),
            good,
            good | {"answers": [answer(place), answer(tool, 0, 1)]},
            good | {"answers": [answer(place)]},
        ]
    )
    causes = ["only one choice", "not belong to the question", "twice", "not apply", "not belong"]
    assert all(cause in one["reason"] for cause, one in zip(causes, results, strict=False))
    assert [one["status"] for one in results[5:]] == ["recorded", "duplicate", "conflict"]
    drill, saw = answer(tool, 0, 1)["choice_ids"]
    with site.database.read() as connection:
        stored = connection.scalars(select(observations.c.answers)).all()
    assert stored == [f"{place['id']}:;{tool['id']}:{drill},{saw}"]
