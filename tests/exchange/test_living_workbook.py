"""One workbook, imported again as it grows. All data are simulated."""

import io
import random
from collections import Counter
from datetime import date, time

import openpyxl
import pytest

from tests.languages.test_files import download
from tests.support.changes import form_of
from tests.support.preview_page import PreviewPage
from tests.support.site import ApiStudy

NAMES, CREW = ("Working", "Waiting", "Walking"), ("Ana", "Ben", "Cy", "Dev", "Eve")


def drawn(seed, n):
    chance = random.Random(seed)
    return [chance.choice(NAMES) for _ in range(n)]


def workbook(days, edit=None):
    """A sheet a day, with 6 rounds of 5."""
    book, out = openpyxl.Workbook(), io.BytesIO()
    for day in range(days):
        sheet, looks = book.create_sheet(f"Day {day + 1}"), drawn(day, 30)
        sheet.append(["Date:", date(2026, 1, 12 + day)])
        sheet.append([])
        sheet.append(["Time", *CREW])
        for at in range(6):
            sheet.append([time(8 + at, 10 + day), *looks[5 * at : 5 * at + 5]])
    del book["Sheet"]
    if edit:
        book["Day 1"]["B4"] = edit
    book.save(out)
    return out.getvalue()


def log(looks, start="activity", before=""):
    return "\n".join([start, *(before + one for one in looks)]).encode()


def counts(study):
    return +Counter(study.counts())


def said(manager, content, study):
    return manager.read(manager.upload(content, study))


def started(manager, content, **fields):
    return manager.study_at(manager.import_file(content, **fields)["url"])


@pytest.mark.parametrize("fields", [{}, {"anonymous": "on"}])
def test_a_grown_workbook_brings_only_its_new_days(manager, fields):
    study = started(manager, workbook(2), **fields)
    assert "New: 30. Already imported: 60. Changed: 0." in said(manager, workbook(3), study)
    assert "Left out 60" in manager.import_file(workbook(3), study)["done"]
    assert "no new observations" in manager.import_file(workbook(3) + b"\0", study)["detail"]
    assert counts(study) == Counter(drawn(0, 30) + drawn(1, 30) + drawn(2, 30))


def test_a_changed_cell_waits_until_the_earlier_imports_are_replaced(manager):
    study = started(manager, workbook(2))
    edited = workbook(3, edit="Resting")
    assert "New: 30. Already imported: 59. Changed: 1." in said(manager, edited, study)
    assert "Left 1 changed" in manager.import_file(edited, study)["done"]
    assert "Resting" not in study.counts()
    assert "Replaced" in manager.import_file(edited, study, earlier="replace")["done"]
    assert counts(study) == Counter(["Resting", *drawn(0, 30)[1:], *drawn(1, 30), *drawn(2, 30)])
    assert len(study.rows()) == 90
    manager.undo_latest_import(study)
    assert study.summary()["n"] == 0


def test_what_was_renamed_corrected_or_voided_in_the_study_is_still_known(manager):
    study = started(manager, workbook(2))
    first, second = (f"{study.url}/observations/{row['id']}" for row in study.rows()[:2])
    other = next(key for name, key in study.activities.items() if name != drawn(0, 30)[0])
    manager.submit(first, activity_id=other, subject_id=study.subjects["Ana"], reason="Slip")
    manager.submit(f"{second}/status", change="void", reason="Unsure")
    form = form_of(manager, f"{study.url}/settings", f"{study.url}/subjects")
    manager.submit(f"{study.url}/subjects", form | {f"subject.{study.subjects['Cy']}.name": "Cyd"})
    shown = said(manager, workbook(3), study)
    assert "New: 30. Already imported: 60. Changed: 0." in shown
    assert "corrections to 2 observations are lost" in shown
    manager.import_file(workbook(3), study)
    assert Counter(row["subject"] for row in study.rows())["Cyd"] == 18


def test_equal_rows_stay_separate_and_a_round_that_was_finished_later_stays_one(manager):
    head, at = "observed_at,activity", "2026-01-12 08:00,"
    fields = {"round_columns": "=observed_at"}
    study = started(manager, log(["A", "A", "B"], head, at), **fields)
    manager.import_file(log(["A", "A", "B", "A"], head, at), study, **fields)
    assert counts(study) == {"A": 3, "B": 1}
    assert len({row["round_id"] for row in study.rows()}) == 1


def test_an_undated_list_is_known_by_its_order_and_another_is_not(manager):
    looks = drawn(1, 90)
    study = started(manager, log(looks[:60]))
    edited = [*looks[:30], "Resting", *looks[31:]]
    assert "New: 30. Already imported: 59. Changed: 1." in said(manager, log(edited), study)
    manager.import_file(log(looks), study)
    assert "cannot tell" in said(manager, log(drawn(2, 100)), study)
    manager.import_file(log(drawn(2, 100)), study)
    assert counts(study) == Counter(looks + drawn(2, 100))


def test_another_ward_at_the_same_times_is_asked_about(manager):
    def ward(seed):
        looks = (f"2026-01-12 08:{at:02},{one}" for at, one in enumerate(drawn(seed, 40)))
        return log(looks, "observed_at,activity")

    study = started(manager, ward(1))
    assert manager.import_file(ward(2), study)["field"] == "earlier"
    manager.import_file(ward(2), study, earlier="all")
    assert study.summary()["n"] == 80


def test_a_made_up_file_learns_nothing_of_an_anonymous_look(manager):
    head = "observed_at,subject,activity"
    looks = ["2026-01-12 08:03,Ana,Waiting", *(f"2026-01-12 {h}:03,Ben,Working" for h in (11, 12))]
    study = ApiStudy(manager.http, subjects=CREW, anonymous=True)
    manager.import_file(log(looks, head), study)
    for guess in ("08:03,Ana,Waiting", "08:03,Ana,Working", "11:03,Ana,Waiting"):
        assert "Already imported" not in said(manager, log([f"2026-01-12 {guess}"], head), study)
    grown = log([*looks, "2026-01-13 09:00,Cy,Working"], head)
    assert "New: 1. Already imported: 3." in said(manager, grown, study)


def test_a_visit_with_more_people_is_changed_and_not_new(manager):
    head, visits = (
        "date,time,area,activity,count",
        [f"2026-01-12,{h}:00,Hall" for h in (10, 11, 12)],
    )
    old, new = (
        [f"{v},Sitting,{n}" for v, n in zip(visits, ns, strict=False)] for ns in ((9, 0), (9, 2, 4))
    )
    study = started(manager, log(old, head), kind="=count")
    assert "New: 4. Already imported: 9. Changed: 2." in said(manager, log(new, head), study)
    manager.import_file(log(new, head), study, earlier="replace")
    assert study.summary()["n"] == 15 and len(study.rows()) == 15


def test_one_days_sheet_keeps_its_date_and_is_known_in_the_whole_workbook(manager):
    study = started(manager, workbook(3), sheet="=Day 2")
    assert study.rows()[0]["observed_at"] == "2026-01-13T08:11:00+00:00"
    assert "New: 60. Already imported: 30." in said(manager, workbook(3), study)


def test_a_sheet_that_a_release_imported_without_its_date_is_known(manager):
    study = started(manager, workbook(3), sheet="=Day 2", date_column="=", time_column="=")
    assert "New: 60. Already imported: 30." in said(manager, workbook(3), study)


def test_a_time_with_no_date_gives_the_breakdown_by_hour(manager):
    study = started(manager, b"time,activity\n08:05,A\n08:40,B\n2:10 PM,A")
    parts = manager.http.get(f"{study.api}/breakdown?by=hour").json()["rows"]
    assert [(one["by"], one["n"]) for one in parts] == [("08:00–09:00", 2), ("14:00–15:00", 1)]


def test_a_column_of_few_words_is_proposed_as_a_question(manager):
    looks = [f"{one},{('Mason', 'Fitter')[at % 2]},Job {at}" for at, one in enumerate(drawn(1, 12))]
    content = log(looks, "activity,trade,ticket")
    shown = manager.read(manager.upload(content))
    assert "Keep “trade”" in shown and "Keep “ticket”" not in shown
    study = started(manager, content, role="question_columns=trade")
    assert [one["name"] for one in study.made["questions"]] == ["trade"]


@pytest.mark.parametrize("language", ["en", "de"])
def test_our_own_workbook_brings_its_targets(manager, language):
    activities = ["Working", {"name": "Waiting", "target_kind": "none"}, "Never seen"]
    details = {"half_width": 0.2, "confidence": 0.9, "timezone": "Europe/Berlin"}
    old = ApiStudy(manager.http, activities, **details)
    old.record(Working=40, Waiting=10)
    content = download(manager, f"{old.url}/workbook.xlsx", language)
    new = PreviewPage(manager, content).imported()
    assert new.rows("summary") == old.rows("summary") and new.summary()["target_met"]
    assert new.made["timezone"] == "Europe/Berlin"
