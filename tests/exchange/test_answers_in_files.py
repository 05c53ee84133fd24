"""Answers and empty visits on their way into a study and out again."""

import random
from collections import Counter
from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy import func, select

from app.files.answers import spelling
from app.files.names import tidy
from app.store import observation_tables
from app.studies import steps
from tests.support.counts import count_study, walk
from tests.support.site import START, ApiStudy

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)

QUESTIONS = [
    {"name": "note", "choices": [{"name": "=Hall, east"}, {"name": "NA"}]},
    {"name": "Tool", "any_of": True, "choices": [{"name": "Drill, cordless"}, {"name": "(none)"}]},
]
SITE = b'activity,trade,tools\nA,Mason,"Saw, drill"\nB,NA,(none)\nA,mason ,\nB,Joiner,Drill\n'
TAKEN = {"answers": ["question_columns=trade", "any_of_columns=tools"]}
COUNT = (
    b"room;date;time;people;activity\n"
    b"Hall;2026-01-05;09:00;3;Reading\nHall;2026-01-05;09:00;0;Talking\nLoft;2026-01-05;09:00;0;\n"
    b"Hall;2026-01-05;11:00;2;\nLoft;2026-01-05;11:00;0;Reading\nLoft;2026-01-05;11:00;0;Talking\n"
)


def answers(study):
    kinds = ("one_of:", "any_of:")
    return [[cell for key, cell in row.items() if key.startswith(kinds)] for row in study.rows()]


def asked(study):
    return {
        (one["name"], one["any_of"]): [c["name"] for c in one["choices"] if not c["retired"]]
        for one in study.http.get(study.api).json()["questions"]
        if not one["retired"]
    }


def heads(study):
    found = study.summary()["head_count"]
    return found["people"], found["visits"], found["rounds"]


def exports(study):
    return [
        study.http.get(f"{study.api}/{one}").content
        for one in ("observations.csv", "workbook.xlsx")
    ]


def test_any_names_are_read_as_they_were_written():
    chance, parts = random.Random(14), ['"', ",", ";", " ", "a", "NA", "(none)", "-", "'"]
    for _case in range(2000):
        names = [tidy("".join(chance.choices(parts, k=chance.randint(1, 4)))) for _ in range(3)]
        names = [name for name in names if name][: chance.randint(0, 3)]
        assert spelling.read(spelling.write(names, True), True) == names
        assert spelling.read(spelling.write(names[:1], False), False) == names[:1]


def test_an_export_with_answers_imports_whole_and_only_once(manager):
    study = ApiStudy(manager.http, questions=QUESTIONS)
    note, tool = study.made["questions"]

    def answer(question, *places):
        ids = [question["choices"][at]["id"] for at in places]
        return {"question_id": question["id"], "choice_ids": ids}

    given = [answer(note, 0), answer(tool, 0, 1)], [answer(note, 1), answer(tool)], []
    study.send([study.tap("Working", answers=one) for one in given])
    assert list(study.rows()[0])[-3:] == ["pooled", "one_of:note", "any_of:Tool"]
    written = [["'=Hall, east", '"Drill, cordless"; "(none)"'], ['"NA"', "(none)"], ["", ""]]
    assert answers(study) == written
    for content in exports(study):
        twin = manager.study_at(manager.import_file(content)["url"])
        assert (answers(twin), asked(twin)) == (written, asked(study))
        assert "already has every" in manager.import_file(content, study)["detail"]


def test_questions_come_with_an_import_and_go_with_its_undoing(manager, study):
    said = manager.read(manager.upload(SITE, study), study=study.id, **TAKEN)
    assert "New choices for the question “tools”: Saw; drill." in said
    manager.import_file(SITE, study, question_columns=["=trade", "=tools"])
    manager.undo_latest_import(study)
    assert asked(study) == {}
    manager.import_file(SITE, study, **TAKEN)
    expected = {("trade", False): ["Mason", "Joiner"], ("tools", True): ["Drill", "Saw"]}
    assert asked(study) == expected
    assert answers(study) == [
        ["Mason", "Drill; Saw"],
        ["", "(none)"],
        ["Mason", ""],
        ["Joiner", "Drill"],
    ]
    manager.import_file(b"activity,Trade\nA,Roofer\n", study)
    assert answers(study)[-1] == ["Roofer", ""]
    manager.undo_latest_import(study)
    assert asked(study) == expected


@on_sqlite
def test_what_does_not_fit_names_its_column_and_stores_nothing(manager):
    study = ApiStudy(manager.http, questions=[{"name": "tools", "choices": [{"name": "Axe"}]}])
    fifty = "activity,tools\n" + "".join(f"A,t{at}\n" for at in range(50))
    names = [f"q{at}" for at in range(10)]
    wide = f"activity,{','.join(names)}\nA{',x' * 10}\n"
    for content, fields, cause in (
        (fifty.encode(), {}, "“tools”, a question would have more than 50 choices"),
        (wide.encode(), {"question_columns": names}, "“q9” there would be more than 10 questions"),
        (SITE, TAKEN, "“tools”, but the study's question takes only one"),
    ):
        assert cause in manager.read(manager.upload(content, study), study=study.id, **fields)
        assert cause in manager.import_file(content, study, **fields)["detail"]
    assert (asked(study), study.rows()) == ({("tools", False): ["Axe"]}, [])


@on_sqlite
def test_questions_and_empty_visits_are_hidden_until_the_last_step(manager, monkeypatch):
    study, seen, step = count_study(manager), [], steps.step

    def looked_at(database, job, **options):
        seen.append((asked(study), len(study.rows()), len(study.rows("visits"))))
        return step(database, job, **options)

    monkeypatch.setattr(steps, "ROWS", 1)
    monkeypatch.setattr(steps, "step", looked_at)
    content = b"area,date,people,activity,age\nHall,2026-01-05,0,,\nYard,2026-01-05,2,A,Young\n"
    manager.import_file(content, study, question_columns="age")
    assert seen[:4] == [({}, 0, 0)] * 4
    assert (asked(study), heads(study)) == ({("age", False): ["Young"]}, (2, 2, 1))


def test_a_count_takes_a_number_as_people_and_nought_as_an_empty_visit(site, manager, monkeypatch):
    assert "looks like a count of people" in manager.read(manager.upload(COUNT))
    study = manager.study_at(manager.import_file(COUNT, kind="=count")["url"])
    assert (heads(study), study.counts()) == ((5, 4, 2), {"Reading": 3, "Not noted": 2})
    assert [(row["subject"], row["outcome"]) for row in study.rows("visits")] == [
        ("Loft", "empty")
    ] * 2
    monkeypatch.setattr(steps, "ROWS", 1)
    manager.undo_latest_import(study)
    assert heads(study) == (0, 0, 0)
    with site.database.read() as connection:
        assert connection.scalar(select(func.count()).select_from(observation_tables.visits)) == 0


@on_sqlite
@pytest.mark.parametrize("columns", ["people", "Reading,Talking"])
def test_a_count_needs_no_activity_column(manager, columns):
    rest = ",0" * columns.count(",")
    content = (
        f"area,date,time,{columns}\nHall,2026-01-05,9:00,4{rest}\nLoft,2026-01-05,9:00,0{rest}"
    )
    done = manager.import_file(content.encode(), kind="=count", layout="=tallies" if rest else "")
    assert heads(manager.study_at(done["url"])) == (4, 2, 1)


def test_a_count_studys_export_imports_with_its_kind_and_empty_visits(manager):
    study = count_study(manager)
    walk(study, str(uuid4()), START, Hall=3, Yard=0, Shed=1)
    earlier = exports(study)[0]
    walk(study, str(uuid4()), START + timedelta(hours=1), Hall=0, Yard=0)
    for content in exports(study):
        twin = manager.study_at(manager.import_file(content)["url"])
        assert (twin.made["kind"], heads(twin)) == ("count", (4, 5, 2))
        assert "already has every" in manager.import_file(content, study)["detail"]
    twin = manager.study_at(manager.import_file(earlier)["url"])
    later = exports(study)[0]
    assert "nothing to import" not in manager.read(manager.upload(later, twin))
    manager.import_file(later, twin)
    assert heads(twin) == (4, 5, 2)


@on_sqlite
def test_the_nursing_study_gives_its_cross_table(manager, shared_file):
    fields = {"activity_column": "=category", "question_columns": ["qual", "ward"]}
    done = manager.import_file(shared_file("nursing.csv").read_bytes(), **fields)
    study = manager.study_at(done["url"])
    qual = next(one for one in study.made["questions"] if one["name"] == "qual")
    parts = manager.http.get(f"{study.api}/breakdown", params={"by": qual["id"]}).json()["rows"]
    found = {
        part["by"]: (
            Counter({one["name"]: one["count"] for one in part["shares"]})["PFLE"],
            part["n"],
        )
        for part in parts
    }
    assert {key: found[key] for key in ("PP", "PS", "SL")} == {
        "PP": (1490, 7116),
        "PS": (264, 1049),
        "SL": (157, 832),
    }


@on_sqlite
def test_shares_and_head_counts_are_tables_of_their_own(manager, study):
    assert "questions.csv" not in manager.read(f"{study.url}/files")
    manager.import_file(SITE, study, **TAKEN)
    assert "questions.csv" in manager.read(f"{study.url}/files")
    drill = next(row for row in study.rows("questions") if row["choice"] == "drill")
    assert [drill[key] for key in ("count", "n", "none_of_these", "unanswered")] == list("2311")
    count = manager.study_at(manager.import_file(COUNT, kind="=count")["url"])
    assert [list(row.values())[:4] for row in count.rows("head-counts")] == [
        ["Hall", "2", "0", "2.5"],
        ["Loft", "2", "2", "0.0"],
    ]


@on_sqlite
def test_an_anonymous_studys_exports_withhold_the_one_electrician(manager):
    trades = ["Mason"] * 4 + ["Joiner"] * 4 + ["Roofer"] * 2 + ["Electrician"]
    lines = (f"{at},P{n},{'AB'[n % 2]},{one}\n" for at in range(8) for n, one in enumerate(trades))
    content = ("round,subject,activity,trade\n" + "".join(lines)).encode()
    fields = {"anonymous": "on", "round_columns": "round", "question_columns": "trade"}
    study = manager.study_at(manager.import_file(content, **fields)["url"])
    assert Counter(cell for (cell,) in answers(study)) == {
        "Mason": 32,
        "Joiner": 32,
        "(withheld)": 24,
    }
