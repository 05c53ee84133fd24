import io
import zipfile
from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy import select

from app.store.observation_tables import corrections, observations
from tests.support.site import ApiStudy

PEOPLE = [f"Person {number}" for number in range(20)]
SEEN = [f"Activity {number}" for number in range(20)]


@pytest.fixture(params=["from the start", "switched later"])
def anonymous(request, site, manager):
    """Person k does activity k, so the order of the activities would give everyone away."""
    study = ApiStudy(manager.http, SEEN, PEOPLE, anonymous=request.param == "from the start")
    (key, due), *_ = study.schedule(-2, -2)
    study.taps = [
        study.tap(SEEN[k], PEOPLE[k], due + timedelta(seconds=20 * k), round_id=key, note=PEOPLE[k])
        for k in range(20)
    ]
    study.observer = site.observer(study)
    study.observer.deliver(*study.taps, {"kind": "undo", "target": study.taps[0]["id"]})
    for layout in ("activity", "activity,count"):
        rest = ",2" * ("," in layout)
        lines = [f"{person},{seen}{rest}" for person, seen in zip(PEOPLE, SEEN, strict=True)]
        manager.import_file("\n".join([f"subject,{layout}", *lines]).encode(), study)
    if request.param == "switched later":
        change = {"activity_id": study.activities[SEEN[1]], "subject_id": study.subjects[PEOPLE[0]]}
        manager.submit(f"{study.url}/observations/{study.taps[1]['id']}", change, reason="Person 0")
        manager.submit(f"{study.url}/anonymous")
    return study


def test_no_screen_export_or_stored_row_names_a_subject_beside_an_activity(
    anonymous, manager, site
):
    tabs = (
        "observations",
        f"observations/{anonymous.taps[1]['id']}",
        "pages",
        "time",
        "trust",
        "report",
    )
    shown = [manager.get(f"{anonymous.url}/{tab}").text for tab in tabs]
    shown += [anonymous.csv(name) for name in ("all-observations", "corrections")]
    book = zipfile.ZipFile(io.BytesIO(manager.get(f"{anonymous.url}/workbook.xlsx").content))
    shown += [book.read(name).decode() for name in book.namelist()]
    assert not [text for text in shown if "Person" in text]
    with site.database.read() as connection:
        assert set(connection.scalars(select(observations.c.subject_id))) == {None}
        assert "subject" not in repr(connection.execute(select(corrections)).all())
    for asked in (
        {"by": "subject"},
        {"by": "observer"},
        {"subject": anonymous.subjects[PEOPLE[3]]},
    ):
        assert manager.get(f"{anonymous.url}/time", **asked).status_code == 422
    assert "0 records" in manager.read(
        f"{anonymous.url}/observations", subject=anonymous.subjects[PEOPLE[3]]
    )


def test_neither_order_nor_time_nor_id_gives_a_subject_away(anonymous):
    for source in ("tap", "import", "tally"):
        rows = [row for row in anonymous.rows("all-observations") if row["source"] == source]
        assert len({(row["observed_at"], row["received_at"], row["late"]) for row in rows}) == 1
        for ordered in (rows, sorted(rows, key=lambda row: row["id"])):
            assert [row["activity"] for row in ordered] not in (SEEN, SEEN[::-1])


def test_a_resend_cannot_be_used_to_ask_whose_tap_it_was(anonymous):
    guesses = [anonymous.taps[5] | {"subject_id": key} for key in anonymous.subjects.values()]
    assert {one["status"] for one in anonymous.send(guesses)} == {"duplicate"}


def test_the_figures_hold_and_a_second_look_still_counts_once(anonymous, manager):
    anonymous.observer.deliver(*(tap | {"id": str(uuid4())} for tap in anonymous.taps))
    assert anonymous.summary()["n"] == 20 + 20 + 40
    manager.submit(
        f"{anonymous.url}/settings", title="T", half_width="5", confidence="95", anonymous=""
    )
    assert anonymous.http.get(anonymous.api).json()["anonymous"]
