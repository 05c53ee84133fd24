"""Exports and imports by people who read different languages."""

import csv
import io
import zipfile
from contextlib import contextmanager

import pytest
from python_calamine import CalamineWorkbook

from app import language
from app.exchange.exports import TABLES
from app.files import own_headings
from tests.support.site import ApiStudy

LANGUAGES = ("en", "de", "es")


@pytest.fixture
def database_url(new_database_url):
    return new_database_url("sqlite", migrated=True)


@contextmanager
def reading(person, code):
    person.http.headers["Accept-Language"] = code
    yield
    del person.http.headers["Accept-Language"]


def download(person, url, code):
    with reading(person, code):
        response = person.get(url)
    assert response.status_code == 200
    return response.content


def sheets_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.fixture
def worked(site, study, manager):
    """A study with a row in every table: taps, a tally, a skip, an undo and corrections."""
    (round_id, due), *_later = study.schedule(-2, -1)
    taps = study.record(Working=40, Waiting=15)
    manager.import_file(b"activity,count\nWaiting,1200", study)
    change = {"activity_id": study.activities["Waiting"], "rating": 90, "reason": "Slip"}
    with reading(manager, "de"):
        manager.submit(f"{study.url}/observations/{taps[0]['id']}", change)
        manager.submit(
            f"{study.url}/observations/{taps[1]['id']}/status", change="void", reason="X"
        )
    observer, tap = site.observer(study), study.tap("Working", "Press", due, round_id=round_id)
    skip = {"kind": "visit", "subject_id": study.subjects["Lathe"], "skipped": "Out of sight"}
    skip |= {"round_id": round_id, "observed_at": due.isoformat()}
    with reading(observer, "es"):
        observer.deliver(tap, skip, {"kind": "undo", "target": tap["id"]})
    return study


def test_every_csv_file_is_the_same_bytes_in_every_language(worked, manager):
    for name in TABLES:
        for style in ("plain", "excel_semicolon"):
            released = manager.http.get(f"{worked.api}/{name}.csv?style={style}").content
            assert released.count(b"\r\n") > 1, name
            for code in ("de", "es"):
                assert download(manager, f"{worked.url}/{name}.csv?style={style}", code) == released
    assert [(row["reason"], row["change"]) for row in worked.rows("corrections")] == [
        ("Slip", "Activity: “Working” → “Waiting”; Rating: none → “90”"),
        ("X", "Status: counted → voided"),
        ("Undone on the tablet", "Status: counted → voided"),
    ]


def test_a_stored_reason_is_shown_in_the_readers_language(worked, manager):
    undone = worked.rows("corrections")[-1]["observation_id"]
    with reading(manager, "de"):
        said = manager.read(f"{worked.url}/observations/{undone}")
    assert "Status: gezählt → ungültig Auf dem Tablet rückgängig gemacht" in said


def test_the_workbook_is_in_the_readers_language_but_english_through_the_api(worked, manager):
    english = sheets_of(download(manager, f"{worked.url}/workbook.xlsx", "en"))
    assert sheets_of(download(manager, f"{worked.api}/workbook.xlsx", "de")) == english
    assert next(iter(english)) == "At a glance" and english.pop("At a glance")
    assert list(english) == [
        "Summary",
        "Pages",
        "Observations",
        "Schedule",
        "Corrections",
        "Method",
    ]
    for name in list(english)[:-1]:
        assert english[name][0] == list(TABLES[name.lower()][0])
    for code, names, title in (
        ("de", "Zusammenfassung Seiten Beobachtungen Rundgangsplan Korrekturen Methode", "Zeitant"),
        ("es", "Resumen Hojas Observaciones Programación Correcciones Método", "del tiempo"),
    ):
        content = download(manager, f"{worked.url}/workbook.xlsx", code)
        sheets = sheets_of(content)
        assert sheets.pop({"de": "Auf einen Blick", "es": "De un vistazo"}[code])
        assert list(sheets) == names.split()
        for own, original in zip(sheets.values(), english.values(), strict=True):
            assert set(own[0]) & set(original[0]) <= {"id", "n"}
            assert len(set(own[0])) == len(original[0])
        assert list(sheets.values())[2][1:] == english["Observations"][1:]
        assert "Shares of time" not in list(sheets.values())[-1][-1][1]
        assert title in zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml").decode()


def test_a_workbook_in_any_language_is_the_studys_own_to_a_reader_of_any(worked, manager):
    def kept(study):
        columns = "id", "observed_at", "subject", "activity", "count", "rating", "round_id"
        return [[row[name] for name in columns] for row in study.rows()]

    before = kept(worked)
    for writer in LANGUAGES:
        content = download(manager, f"{worked.url}/workbook.xlsx", writer)
        _front, summary, pages, *_others = sheets_of(content)
        for reader in LANGUAGES:
            with reading(manager, reader):
                assert manager.import_file(content, worked, again="on")["field"] == "file"
                assert manager.import_file(content, worked, sheet=summary)["field"] == "again"
                assert kept(manager.study_at(manager.import_file(content)["url"])) == before
        assert "study's pages" in manager.import_file(content, worked, sheet=pages)["detail"]
    assert kept(worked) == before


def test_a_translated_sheet_counts_once_when_saved_as_csv_or_given_other_headings(study, manager):
    study.record(Working=3, Waiting=1)
    rows = sheets_of(download(manager, f"{study.url}/workbook.xlsx", "de"))["Beobachtungen"]
    reworded = [{"Quelle": "Herkunft", "Empfangen am": "x"}.get(one, one) for one in rows[0]]
    for header in (rows[0], reworded):
        saved = io.StringIO()
        csv.writer(saved, delimiter=";").writerows([header, *rows[1:]])
        said = manager.import_file(saved.getvalue().encode(), study, date_column="Beobachtet am")
        assert "already has every" in said["detail"]


@pytest.mark.parametrize("code", language.catalogues())
def test_no_two_headings_or_sheets_have_one_name(code):
    with language.speaking(code):
        for names in (own_headings.headings(), own_headings.sheet_names()):
            assert len({name.casefold() for name in names.values()}) == len(names)


def test_an_imports_streamed_steps_keep_the_language(study, manager):
    content = b"activity\n" + b"Working\nWaiting\n" * 3000
    with reading(manager, "de"):
        assert manager.import_file(content, study)["done"] == "6.000 Beobachtungen importiert."
    with reading(manager, "es"):
        refusal = manager.import_file(content, study)["detail"]
    assert refusal.startswith("Lo mismo ya se") and refusal.endswith("No se importó nada.")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"activity,n\nA,1\nNA,2\nB,3", "1 Zeile ausgelassen, in der die Tätigkeit leer"),
        (b"date,activity\n3/4/2026,A", "der 3. April 2026 oder der 4. März 2026 sein"),
        (b"activity,count\nA,2\nB,1\nC,x", "Zeile 4: „x“ unter „count“ ist keine ganze Zahl."),
        (b"fecha;actividad\n3 de agosto de 2026;A", "3. Aug. 2026"),
    ],
)
def test_the_preview_speaks_the_readers_language(manager, content, expected):
    with reading(manager, "de"):
        assert expected in manager.read(manager.upload(content))


def test_the_rest_of_a_count_is_one_activity_in_every_language(manager):
    study = ApiStudy(manager.http)
    for number, code in enumerate(("de", "en", "es"), 1):
        with reading(manager, code):
            manager.import_file(f"Idle,total\n{number},10".encode(), study, layout="out_of")
    assert study.counts() == {"Working": 0, "Waiting": 0, "Idle": 6, "Nicht Idle": 24}


def test_an_import_with_an_open_question_is_refused_with_that_question(study, manager):
    with reading(manager, "es"):
        refusal = manager.import_file(b"date,activity\n3/4/2026,Working", study)
    assert refusal["field"] == "date_order" and "podría ser el 3 de abril" in refusal["detail"]
