"""A study at the limits can save every form."""

import pytest

from tests.support.forms import Forms
from tests.support.site import ApiStudy

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def long_names(count, letter="Ж"):
    return [str(number).rjust(200, letter) for number in range(count)]


def form_of(manager, study, part):
    forms = Forms(manager.get(f"{study.url}/settings").text).forms
    return next(one[1:] for one in forms if one[1] == f"{study.url}/{part}")


def test_a_thousand_subjects_with_long_names_are_pasted_and_saved(manager):
    study, names = ApiStudy(manager.http), long_names(1000)
    url, fields = form_of(manager, study, "subjects")
    manager.submit(url, fields | {"pasted_subjects": "\n".join(names)})
    url, fields = form_of(manager, study, "subjects")
    first = next(name for name in fields if fields[name] == names[0])
    manager.submit(url, fields | {first: "First"})
    saved = manager.http.get(study.api).json()["subjects"]
    assert [one["name"] for one in saved] == ["First", *names[1:]]


@pytest.mark.slow
def test_two_hundred_activities_with_the_longest_texts_are_saved(manager):
    # No letter takes more bytes to send.
    texts = {"group": "𠮷" * 200, "definition": "𠮷" * 2000}
    study = ApiStudy(manager.http, [{"name": name, **texts} for name in long_names(200, "𠮷")])
    manager.submit(*form_of(manager, study, "activities"))


def test_every_choice_can_be_ticked_for_a_page_of_subjects(manager):
    choices = [{"name": f"Skill {number}"} for number in range(50)]
    question = {"name": "Skills", "choices": choices, "any_of": True, "asked": "of_subject"}
    study = ApiStudy(manager.http, subjects=[f"S{k}" for k in range(100)], questions=[question])
    (stored,) = manager.http.get(study.api).json()["questions"]
    ticks = [str(one["id"]) for one in stored["choices"]]
    url, fields = form_of(manager, study, "subjects/answers")
    rows = [name.removesuffix("id") for name in fields if name.endswith(".id")]
    manager.submit(url, fields | {f"{row}{stored['id']}": ticks for row in rows})
    saved = form_of(manager, study, "subjects/answers")[1]
    assert sorted(saved[f"{rows[-1]}was{stored['id']}"].split()) == sorted(ticks)


def test_a_form_that_needs_no_sign_in_stays_small(site):
    reply = site.client().post("/sign-in", data={"username": "x" * 2**20})
    assert reply.status_code == 400
