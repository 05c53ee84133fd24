"""A site with something in every table, for backups and for the stored formats."""

import gzip
import io
import json
import tempfile
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

from PIL import Image

from app import clock
from app.exchange.exports import ALL_TABLES
from app.store.migrate import known_revisions
from tests.api.test_crew_runs import ACTIVITIES as CLASSED
from tests.api.test_crew_runs import MEMBERS, run_of
from tests.support.changes import settings_form, shift
from tests.support.counts import count_study, walk
from tests.support.respondents import Office
from tests.support.site import ApiStudy, running_site
from tests.web.studies.test_merging import undoing

QUESTIONS = [
    {"name": "Floor", "choices": [{"name": "Ü1"}, {"name": "=2"}], "asked": "until_changed"},
    {"name": "With", "choices": [{"name": "Client"}, {"name": "Peer"}], "any_of": True},
]


def fill(site):
    """Returns the manager, and the observer's device."""
    manager = site.account("manager", is_admin=True)
    names = [
        {"name": 'Rüsten; "groß"', "group": "Lost", "target_kind": "absolute", "target": 0.1},
        "等待",
        "=1+1",
    ]
    plain = ApiStudy(manager.http, names, ["Press", "Lathe"], timezone="Europe/Berlin", strict=True)
    anonymous = ApiStudy(manager.http, names, ["Press", "Lathe"], anonymous=True)
    for study in (anonymous, plain):
        rounds = study.schedule(first_day="2026-03-27", last_day="2026-03-29")
        activities, observer = list(study.activities), site.observer(study)
        taps = [
            study.tap(
                activities[(k + len(subject)) % 3],
                subject,
                due + timedelta(minutes=k % 7),
                round_id=key,
                note="ü\n" * (k % 2),
                rating=100,
            )
            for k, (key, due) in enumerate(rounds[:30])
            for subject in ("Press", "Lathe", "Lathe")
        ]
        observer.deliver(*taps, {"kind": "undo", "target": taps[0]["id"]})
        observer.deliver({"kind": "miss", "round_id": rounds[-1][0], "reason": "Called away"})
        skip = {"kind": "visit", "round_id": rounds[30][0], "subject_id": study.subjects["Press"]}
        observer.deliver(skip | {"observed_at": rounds[30][1].isoformat(), "skipped": "Away"})
        totals = {f"total.{study.activities['等待']}": 2, "round_id": rounds[31][0]}
        manager.submit(f"{study.url}/paper/totals", totals)
        change = {"activity_id": study.activities["等待"], "rating": 90, "reason": "Misread"}
        manager.submit(f"{study.url}/observations/{taps[4]['id']}", change)
        manager.import_file("date,activity,count\n2026-03-01,等待,7".encode(), study)
        manager.submit(
            f"{study.url}/staged-plan",
            sizes="20 40",
            gates="2-15",
            confidence=95,
            activity=study.activities["等待"],
        )
    return manager, observer


def fill_other_kinds(site, manager):
    """A count study and a self-report study, each with questions."""
    counted = count_study(manager, questions=QUESTIONS)
    floor, company = counted.made["questions"]
    for k, (key, due) in enumerate(counted.schedule(first_day="2026-03-27", last_day="2026-03-27")):
        walk(counted, key, due, Hall=k % 4, Yard=k % 3)
        answers = [
            {"question_id": floor["id"], "choice_ids": [floor["choices"][k % 2]["id"]]},
            {
                "question_id": company["id"],
                "choice_ids": [c["id"] for c in company["choices"][: k % 3]],
            },
        ]
        counted.send([counted.tap("Waiting", "Shed", due, round_id=key, answers=answers)])

    office, phone = Office(manager.http, site.database, questions=QUESTIONS), site.client()
    for k, name in enumerate(("Mail", "Meeting", "Mail")):
        link = office.link(office.moment(minutes_ago=10 + k))
        chosen = {"question": office.questions["With"], "choice": office.choices["Peer"]}
        for form in ({"activity": office.activities[name]}, chosen):
            assert phone.post(link, data=form).status_code == 303
    assert phone.post(office.link(office.moment("Desk B")), data={"absent": "on"}).is_redirect
    office.moment("Desk B", minutes_ago=600)
    assert phone.post(office.private_page("Desk B") + "/stop").is_success


def fill_history(site, manager):
    """A study that was changed as it ran, valued, shared and reported on."""
    classed = [
        {"name": name, "counts_as": "productive" if name == "Working" else "lost"}
        for name in ("Working", "Waiting", "Idle", "Walking")
    ]
    grade = {"name": "Grade", "choices": [{"name": "Fitter"}, {"name": "Helper"}]}
    study = ApiStudy(manager.http, classed, ["Press", "Saw"], questions=[grade], currency="EUR")
    (asked,), url, yes = study.made["questions"], study.url, {"move_figures": "yes"}
    shifts = [shift("06:00", "14:00"), shift("14:00", "22:00")]
    for first, last in (("2026-03-02", "2026-03-03"), ("2026-03-04", "2026-03-05")):
        rounds = study.schedule(first_day=first, last_day=last, shifts=shifts, rounds_per_shift=3)
        shifts = [shifts[0], shift("14:00", "20:00")]
    taps = [
        study.tap(classed[(k + len(subject)) % 4]["name"], subject, due, round_id=key)
        | {"answers": [{"question_id": asked["id"], "choice_ids": [asked["choices"][k % 2]["id"]]}]}
        for k, (key, due) in enumerate(rounds[:-4])
        for subject in study.subjects
    ]
    study.send(taps)
    manager.get(f"{url}/paper/blank", first_day="2026-03-02").raise_for_status()
    manager.import_file(b"observed_at,activity\n2026-03-02 09:00,Working", study)
    manager.submit(f"{url}/settings", settings_form(manager, study) | yes, timezone="Europe/Lisbon")
    row = {"subject.0.id": study.subjects["Press"], "subject.0.shifts": "06:00"}
    manager.submit(f"{url}/subjects/shifts", row, starts="06:00 14:00")
    for which, name, into in (
        ("activities", "Walking", "Working"),
        ("activities", "Idle", "Waiting"),
        ("subjects", "Saw", "Press"),
    ):
        ids = getattr(study, which)
        manager.submit(f"{url}/settings/merge", yes, list=which, merge=ids[name], into=ids[into])
    manager.submit(*undoing(study, "Walking"), **yes)
    rates = {f"rate.{one['id']}": 30 + 10 * k for k, one in enumerate(asked["choices"])}
    manager.submit(f"{url}/worth", rates, rates_by=asked["id"])
    site.account("viewer")
    manager.submit(f"{url}/viewers", username="viewer")
    manager.submit(f"{url}/report/add/what_if?cut.{study.activities['Waiting']}=25")
    manager.submit(f"{url}/report/compose", client="Wërk 2", conclusions="Buy a cart.")
    Image.new("RGB", (40, 20), "teal").save(logo := io.BytesIO(), "PNG")
    sent = manager.send("POST", f"{url}/report/logo", files={"file": ("a.png", logo.getvalue())})
    sent.raise_for_status()
    return study


def fill_shapes(manager):
    """Crew runs, and a fixed period that is repeated in a series."""
    crew = ApiStudy(manager.http, CLASSED, MEMBERS, kind="crew")
    runs = [run_of(crew, working, day=day) for day, working in enumerate((2, 5, 7, 4, 8, 6))]
    crew.send([tap for run in runs for tap in run])
    manager.submit(f"{crew.url}/runs/status", run=runs[0][0]["run_id"], change="void")
    for site, waiting in (("Leeds", 9), ("Köln", 4)):
        details = {"series": "Plants", "site": site, "ends_on": "2090-01-13", "weekly_hours": 80}
        ApiStudy(manager.http, CLASSED, **details).record(Working=20, Waiting=waiting)


def answers(http):
    """What the API says of each study's set-up, and of the series."""
    studies = http.get("/api/v1/studies").json()
    paths = ["/api/v1/series/Plants", *(f"/api/v1/studies/{one['id']}" for one in studies)]
    return {path: http.get(path).raise_for_status().json() for path in paths}


def exports(http):
    """Every CSV of every study."""
    studies = http.get("/api/v1/studies").raise_for_status().json()
    paths = [f"/api/v1/studies/{one['id']}/{name}.csv" for one in studies for name in ALL_TABLES]
    return {path: http.get(path).raise_for_status().text for path in paths}


def days_later(days):
    now = clock.now
    return patch.object(clock, "now", lambda: now() + timedelta(days))


def store_newest_format():
    """It fails if the format is stored already: a released one never changes."""
    target = Path(__file__).parents[1] / "store" / "formats" / known_revisions()[0]
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "site.db"
        with running_site(f"sqlite:///{file}", folder) as site:
            manager, _ = fill(site)
            with days_later(-2):
                fill_other_kinds(site, manager)
                fill_history(site, manager)
                fill_shapes(manager)
            expected = {"token": manager.token, "exports": exports(manager.http)}
            expected["answers"] = answers(manager.http)
            with days_later(400):
                assert exports(manager.http) == expected["exports"], "Something is still open."
            (target / "site.backup").write_bytes(manager.get("/admin/backup").content)
        (target / "database.gz").write_bytes(gzip.compress(file.read_bytes()))
    (target / "expected.json.gz").write_bytes(gzip.compress(json.dumps(expected).encode()))


if __name__ == "__main__":
    store_newest_format()
