"""One log, which everyone reads in their own language."""

import pytest
from sqlalchemy import select

from app.language import speaking
from app.store.tables import events as table
from app.studies import events
from tests.languages.test_setting_up import speaks
from tests.support.site import PRECISION, ApiStudy
from tests.web.studies.test_setting_up import FORM

pytestmark = pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)


def log(site, study, code):
    with site.database.read() as connection, speaking(code):
        return [one.text for one in events.events_of(connection, study.id)]


def stored(site):
    with site.database.read() as connection:
        return repr(connection.execute(select(table)).all())


def test_what_a_german_did_is_read_in_each_language(site, manager):
    study = ApiStudy(manager.http)
    study.record(Working=1)
    speaks(manager, "de").submit(f"{study.url}/settings", PRECISION, title="A", half_width="2,5")
    assert log(site, study, "en") == [
        "Changed the target from ±5 points at 95% to ±2.5 points at 95%, after 1 observation."
    ]
    assert "Después: ±2,5 puntos al 95\xa0%." in log(site, study, "es")[0]
    assert "Ziel nach 1 Beobachtung geändert." in log(site, study, "de")[0]
    assert "Prozentpunkte" not in stored(site)


def test_a_schedules_days_are_written_in_the_readers_way(site, manager):
    study = manager.study_at(manager.submit("/studies", FORM, seed="12345").headers["HX-Redirect"])
    [text] = log(site, study, "de")
    assert "vom 02.01.2090 bis" in text
    assert text.endswith("30 Rundgänge je Schicht, Startwert 12345.")


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("a paper form of 2026-03-02 08:15", "un formulario en papel del 02/03/2026 a las 08:15"),
        ("paper totals of 2026-03-02", "totales en papel del 02/03/2026"),
        ("paper totals", "totales en papel"),
        ("100%(n)s.csv", "100%(n)s.csv"),
    ],
)
def test_paper_is_named_in_the_readers_language_and_a_file_as_it_was(site, manager, name, source):
    study = ApiStudy(manager.http)
    with site.database.write() as connection:
        events.record_import(connection, study.id, "M", "took_in", name, n=2)
        events.record_import(connection, study.id, "M", "undid", name)
    assert log(site, study, "es") == [
        f"Se incorporaron 2 observaciones de {source}.",
        f"Se deshizo la importación de {source}.",
    ]
    assert log(site, study, "en")[0].endswith(f" 2 observations from {name}.")


def test_an_event_that_is_only_text_shows_as_it_is(site, manager):
    study = ApiStudy(manager.http)
    with site.database.write() as connection:
        events.note(connection, study.id, "M", "Made the study anonymous.")
    assert log(site, study, "de") == ["Made the study anonymous."]


@pytest.mark.parametrize("name", ["Press 7.csv", "paper totals Press 7.csv"])
def test_going_anonymous_erases_a_files_name_from_facts_and_texts(site, manager, name):
    study = ApiStudy(manager.http)
    preview = manager.upload(b"activity\nWorking\nWaiting\n", study, name)
    manager.submit(preview, study=study.id)
    manager.undo_latest_import(study)
    with site.database.write() as connection:
        events.note(connection, study.id, "M", f"Took in 2 observations from {name}.")
    assert stored(site).count("Press 7") == 5
    speaks(manager, "es").submit(f"{study.url}/anonymous")
    assert "Press 7" not in stored(site)
    assert log(site, study, "de") == [
        "2 Beobachtungen aus einer Datei übernommen.",
        "Import einer Datei rückgängig gemacht.",
        "Took in 2 observations from a file.",
        "Studie anonymisiert.",
    ]
