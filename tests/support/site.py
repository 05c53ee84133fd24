"""The cast of the HTTP tests, and the steps that they all take."""

import csv
import html
import io
import json
import re
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from uuid import uuid4

from starlette.datastructures import State
from starlette.testclient import TestClient

from app.access import credentials, links
from app.access.credentials import Kind
from app.server import create_app
from app.settings import Settings
from app.store.tables import users
from app.web import cookies

START = datetime(2026, 3, 2, 8, tzinfo=UTC)
PRECISION = {"half_width": "5", "confidence": "95"}
# A study's screens. `{}` is an activity's id.
TABS = (
    *("", "/time?by=subject", "/time?by=observer&level=groups", "/trust", "/compare", "/pages"),
    *("/standard-time?hours=9&units=9&allowance=9&activity_ids={}", "/report", "/observers"),
    *("/schedule", "/observations", "/paper", "/paper?as=totals", "/paper/blank", "/files"),
    *("/settings", "/worth?cut.{}=50", "/allowance"),
)
EVERY_DAY = [1, 2, 3, 4, 5, 6, 7]


class Person:
    """One browser or program. It shares the site's event loop, and has its own cookies."""

    def __init__(self, site, token=None):
        self.http = site.client()
        self.secret, self.token = "a visitor", token
        self.http.cookies.set(cookies.VISITOR, self.secret)
        if token:
            self.http.headers["Authorization"] = f"Bearer {token}"

    def holding(self, cookie, secret):
        self.secret = secret
        self.http.cookies.set(cookie, secret)
        return self

    def get(self, url, **query):
        return self.http.get(url, params=query or None, headers={"Accept": "text/html"})

    def read(self, url, **query):
        """The words on a page."""
        response = self.get(url, **query)
        assert response.status_code == 200, words(response)
        return words(response)

    def send(self, method, url, **options):
        headers = {"HX-Request": "true", "X-CSRF-Token": cookies.csrf_token(self.secret)}
        return self.http.request(method, url, headers=headers, **options)

    def post(self, url, data=None, **fields):
        return self.send("POST", url, data=(data or {}) | fields)

    def submit(self, url, data=None, **fields):
        response = self.post(url, data, **fields)
        assert response.status_code == 200, response.text
        return response

    def refusal(self, url, data=None, **fields):
        response = self.post(url, data, **fields)
        assert 400 <= response.status_code < 500, response.text
        return response.json()["detail"]

    def upload(self, content, study=None, name="study.csv"):
        """The address of the preview."""
        fields = {"study": study.id} if study else {}
        response = self.send("POST", "/uploads", data=fields, files={"file": (name, content)})
        return response.headers["HX-Redirect"]

    def import_file(self, content, study=None, **fields):
        """The last line of the progress."""
        start = {"study": study.id} if study else {"title": "Imported", **PRECISION}
        return json.loads(
            self.submit(self.upload(content, study), start, **fields).text.splitlines()[-1]
        )

    def undo_latest_import(self, study):
        self.submit(
            re.findall(r"/studies/\d+/imports/\d+/undo", self.get(f"{study.url}/files").text)[0]
        )

    def study_at(self, url):
        return ApiStudy.existing(self.http, int(url.split("/")[2]))


class Observer(Person):
    def deliver(self, *entries, **parcel):
        """Entries are taps unless they say otherwise."""
        sent = [{"kind": "tap", "id": str(uuid4())} | one for one in entries]
        body = {"nonce": "n", "entries": sent} | parcel
        response = self.send("POST", f"/observe/{self.study.id}/entries", json=body)
        assert response.status_code == 200, response.text
        return response.json()

    def statuses(self, *entries):
        return [one["status"] for one in self.deliver(*entries)["results"]]


def add_account(database, name, *, is_admin=False):
    """(user id, session, token)"""
    values = {"username": name, "password_hash": "", "is_admin": is_admin, "created_at": START}
    with database.write() as connection:
        user_id = connection.execute(users.insert().values(values)).inserted_primary_key[0]
        kinds = (Kind.SESSION, Kind.TOKEN)
        return user_id, *(credentials.issue(connection, k, name, user_id=user_id) for k in kinds)


class Site:
    def __init__(self, client):
        self.app, self.portal = client.app, client.portal
        self.database = client.app.state.services.database

    def client(self):
        http = TestClient(self.app, follow_redirects=False)
        http.portal = self.portal
        return http

    def account(self, name, *, is_admin=False):
        """Signed in, and with an API token."""
        user_id, session, token = add_account(self.database, name, is_admin=is_admin)
        person = Person(self, token).holding(cookies.SESSION, session)
        person.user_id = user_id
        return person

    def link(self, study, kind, name="test"):
        with self.database.write() as connection:
            return credentials.issue(connection, kind, name, study_id=study.id)

    def observer(self, study, name="Observer A"):
        with self.database.write() as connection:
            secret = links.join(connection, study.id, name)
        person = Observer(self).holding(cookies.for_study(Kind.DEVICE, study.id), secret)
        person.study = study
        return person

    def viewer(self, study):
        cookie = cookies.for_study(Kind.VIEWER, study.id)
        return Person(self).holding(cookie, self.link(study, Kind.VIEWER))


# Working out the routes takes longer than most tests. All else is made anew at each start.
_stopped_apps = []


@contextmanager
def running_site(url, folder, **settings):
    app = _stopped_apps.pop() if _stopped_apps else create_app()
    app.state = State({"settings": Settings(database_url=url, data_dir=folder, **settings)})
    with TestClient(app) as client:
        yield Site(client)
    _stopped_apps.append(app)


class ApiStudy:
    """A study driven through the API by any client that has `request`."""

    def __init__(self, http, activities=("Working", "Waiting"), subjects=(), **details):
        body = {
            "title": "Line 1",
            "activities": [one if isinstance(one, dict) else {"name": one} for one in activities],
            "subjects": [{"name": name} for name in subjects],
        }
        response = http.post("/api/v1/studies", json=body | details)
        assert response.status_code == 201, response.text
        self._adopt(http, response.json())

    @classmethod
    def existing(cls, http, study_id):
        study = cls.__new__(cls)
        study._adopt(http, http.get(f"/api/v1/studies/{study_id}").json())
        return study

    def _adopt(self, http, made):
        self.http, self.id, self.made = http, made["id"], made
        self.url, self.api = f"/studies/{self.id}", f"/api/v1/studies/{self.id}"
        self.activities = {one["name"]: one["id"] for one in made["activities"]}
        self.subjects = {one["name"]: one["id"] for one in made["subjects"]}
        self._made = 0

    def tap(self, activity, subject=None, at=None, **more):
        """Each is a minute after the one before, unless `at` says otherwise."""
        self._made += 1
        return {
            "id": str(uuid4()),
            "activity_id": self.activities[activity],
            "subject_id": self.subjects.get(subject),
            "observed_at": (at or START + timedelta(minutes=self._made)).isoformat(),
        } | more

    def post(self, taps):
        return self.http.post(f"{self.api}/observations", json={"observations": taps})

    def send(self, taps):
        results = []
        for at in range(0, len(taps), 1000):
            response = self.post(taps[at : at + 1000])
            assert response.status_code == 200, response.text
            results += response.json()["results"]
        return results

    def record(self, **counts):
        """Spread evenly, so that every page has about the same shares."""
        places = [((i + 0.5) / count, name) for name, count in counts.items() for i in range(count)]
        taps = [self.tap(name) for _, name in sorted(places)]
        self.send(taps)
        return taps

    def record_rounds(self, activity, rest, counts, size):
        """A round of `size` for each count of `activity`."""
        for count in counts:
            names, round_id = [activity] * count + [rest] * (size - count), str(uuid4())
            self.send([self.tap(name, round_id=round_id) for name in names])

    def schedule(self, first=-2, last=2, **changes):
        """Around the clock, between days that are counted from today. Returns (id, time) pairs."""
        today = datetime.now(UTC).date()
        plan = {
            "method": "stratified",
            "first_day": str(today + timedelta(first)),
            "last_day": str(today + timedelta(last)),
            "rounds_per_shift": 12,
            "seed": 1,
            "shifts": [{"weekdays": EVERY_DAY, "start": "00:00", "end": "00:00"}],
        }
        response = self.http.put(f"{self.api}/schedule", json=plan | changes)
        assert response.status_code == 200, response.text
        return [(r["id"], datetime.fromisoformat(r["due_at"])) for r in response.json()["rounds"]]

    def set_status(self, status):
        assert self.http.put(f"{self.api}/status", json={"status": status}).status_code == 200

    def rows(self, name="observations"):
        return list(csv.DictReader(io.StringIO(self.csv(name))))

    def summary(self):
        return self.http.get(f"{self.api}/summary").json()

    def counts(self):
        return {one["name"]: one["count"] for one in self.summary()["activities"]}

    def csv(self, name="observations"):
        return self.http.get(f"{self.api}/{name}.csv").text


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def assert_nursing_by_category(summary):
    """All 9,482 rows: the worked values of Disney's method, recomputed independently."""
    found = {one["name"]: one for one in summary["activities"]}
    assert (summary["n"], summary["pages_closed"], summary["target_met"]) == (9482, 189, True)
    for name, count, lower, upper in (
        ("PFLE", 2015, 0.204310, 0.220882),
        ("EDU", 874, 0.086425, 0.098176),
    ):
        one = found[name]
        assert (one["count"], round(one["lower"], 6), round(one["upper"], 6)) == (
            count,
            lower,
            upper,
        )
    assert found["PFLE"]["required_n"] == 308
