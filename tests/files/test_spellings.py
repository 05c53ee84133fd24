"""One name typed in several ways is one name."""

import pytest

from tests.files.test_totals import counts, read
from tests.support.site import ApiStudy

on_sqlite = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def test_the_tidiest_and_commonest_spelling_is_kept_and_the_merging_is_said():
    reading = read("Activity/welding./welding./Ｗｅｌｄｉｎｇ/Welding/idle/Idle/Idle")
    assert counts(reading) == {"Welding": 4, "Idle": 3}
    assert reading.notices == [
        "Merged “welding.” and “Ｗｅｌｄｉｎｇ” into “Welding”.",
        "Merged “idle” into “Idle”.",
    ]


def test_names_that_differ_by_a_sign_stay_apart():
    names = ["C", "C++", "1.1", "11", "A+", "A", "A-", "m2", "m²", ".", "..."]
    assert list(counts(read("Activity/" + "/".join(names)))) == names


def test_subjects_groups_and_choices_are_merged_too():
    sheet = "Activity,Group,Subject,Tool/A,Work.,Ｍ１,Saw./B,Work,M1,Saw"
    reading = read(sheet, question_columns=["Tool"])
    assert (reading.activities, reading.subjects) == ([("A", "Work"), ("B", "Work")], ["M1"])
    assert reading.questions[0].choices == ("Saw",)
    assert {row.answers for row in reading.rows} == {(("Saw",),)}


def seen(study):
    return sorted(row["activity"] for row in study.rows())


@on_sqlite
def test_a_file_takes_the_spelling_of_its_study(manager):
    study = ApiStudy(manager.http, questions=[{"name": "Tool", "choices": [{"name": "Saw"}]}])
    manager.import_file(b"activity,Tool\nworking.,saw.\n", study)
    assert [(row["activity"], row["one_of:Tool"]) for row in study.rows()] == [("Working", "Saw")]


@on_sqlite
def test_a_study_with_near_twins_keeps_them_apart_and_so_does_its_export(manager):
    study = ApiStudy(manager.http, activities=[{"name": "Misc"}, {"name": "Misc."}])
    manager.import_file(b"activity\nMisc\nMisc.\nmisc.\n", study)
    assert seen(study) == ["Misc", "Misc.", "Misc."]
    export = study.http.get(f"{study.api}/observations.csv").content
    assert seen(manager.study_at(manager.import_file(export)["url"])) == seen(study)
