"""What a tablet is given, and what it saves, in studies with questions or counts."""

import json
from uuid import uuid4

from tests.support.site import ApiStudy

CHOICES = [{"name": "One"}, {"name": "Other"}]


def test_only_a_study_that_uses_an_extra_carries_it(site, study, manager):
    questions = [
        {"name": "Floor", "choices": CHOICES, "asked": "until_changed"},
        {"name": "Trade", "choices": CHOICES, "asked": "of_subject"},
    ]
    asking = ApiStudy(manager.http, subjects="AB", questions=questions)
    assert "<template" not in site.observer(study).get(f"/observe/{study.id}").text
    observer = site.observer(asking)
    page = observer.get(f"/observe/{asking.id}").text
    assert "extra-questions" in page and "extra-count" not in page
    told = observer.deliver()["briefing"]["questions"]
    assert [(one["name"], one["kept"]) for one in told] == [("Floor", True)]


def test_a_script_that_cannot_count_is_given_no_round_of_a_count_study(site, manager):
    study = ApiStudy(manager.http, subjects="AB", kind="count")
    study.schedule()
    observer = site.observer(study)
    old = observer.deliver()["briefing"]
    assert (old["status"], old["rounds"]) == ("paused", []) and "Reload" in old["title"]
    new = observer.deliver(counts=True, version=old["version"])["briefing"]
    assert new["status"] == "collecting" and new["rounds"] and new["counts"]


def test_a_saved_count_with_answers_is_taken_in_once_in_any_order(manager):
    study = ApiStudy(
        manager.http, subjects="AB", kind="count", questions=[{"name": "Age", "choices": CHOICES}]
    )
    (age,) = study.made["questions"]
    answers = [{"question_id": age["id"], "choice_ids": [age["choices"][1]["id"]]}]
    shared = {"round_id": str(uuid4()), "observer": "Observer A"}
    taps = [study.tap("Working", "A", kind="tap", **shared) for _ in range(3)]
    entries = [
        *taps,
        *(
            {"kind": "detail", "id": str(uuid4()), "target": t["id"], "answers": answers}
            for t in taps
        ),
        {"kind": "undo", "id": str(uuid4()), "target": taps[0]["id"]},
        study.tap("Working", "B", kind="visit", skipped=None, **shared),
    ]
    for order, said in ((entries[::-1], "Imported 8 entries"), (entries, "Already here: 8.")):
        saved = json.dumps({"snapread_taps": 1, "study_id": study.id, "entries": order})
        page = manager.send("POST", f"{study.url}/saved-taps", files={"file": ("taps.json", saved)})
        assert said in page.text
    assert study.summary()["n"] == 2
    assert [(row["subject"], row["outcome"]) for row in study.rows("visits")] == [("B", "empty")]


def test_a_count_that_is_half_sent_and_half_saved_is_one_count(site, manager):
    study = ApiStudy(manager.http, subjects="AB", kind="count")
    shared = {"kind": "tap", "round_id": str(uuid4()), "observer": "Observer A"}
    taps = [study.tap("Working", "A", **shared) for _ in range(5)]
    site.observer(study).deliver(*taps[:2])
    saved = json.dumps({"snapread_taps": 1, "study_id": study.id, "entries": taps[2:]})
    manager.send("POST", f"{study.url}/saved-taps", files={"file": ("taps.json", saved)})
    assert study.summary()["n"] == 5
