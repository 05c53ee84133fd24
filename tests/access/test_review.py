"""Who still gets in after an account is disabled or reset, or a study is handed over."""

import re
from contextlib import closing
from uuid import uuid4

import pytest
from sqlalchemy import text

from app.access import credential_review
from app.access.credentials import Kind
from app.store.database import Database
from app.store.migrate import upgrade
from app.web import cookies
from tests.support.site import ApiStudy, Observer, Person

PASSWORD = "a long enough one"


class Invited:
    """A join link, a wall link and a tablet, made as a manager makes them."""

    def __init__(self, site, maker, study):
        self.site, self.study = site, study
        self.join, self.wall = (
            re.search(f"/{path}/[0-9a-f]{{48}}", page.text)[0]
            for kind, path in (("join", "join"), ("viewer", "watch"))
            for page in [maker.submit(f"{study.url}/observers/links", kind=kind)]
        )
        self.tablet = Observer(site)
        self.tablet.study = study
        self.scan(self.join)

    def scan(self, link):
        self.tablet.secret = "a visitor"
        joined = self.tablet.submit(link, name="Observer A")
        self.tablet.secret = joined.cookies[cookies.for_study(Kind.DEVICE, self.study.id)]

    def working(self):
        entries = f"/observe/{self.study.id}/entries"
        replies = (
            Person(self.site).get(self.join),
            Person(self.site).get(self.wall),
            self.tablet.send("POST", entries, json={"nonce": "n", "entries": []}),
        )
        return [reply.status_code < 400 for reply in replies]


def in_review(administrator):
    return sorted(set(re.findall(r'name="ids" value="(\d+)"', administrator.get("/admin").text)))


def disable(administrator, person):
    administrator.submit(f"/admin/accounts/{person.user_id}/disable")


def password_link(text):
    return re.search("/password/[0-9a-f]{48}", text)[0]


def token_works(site, person):
    return Person(site, person.token).http.get("/api/v1/studies").status_code == 200


def test_disabling_stops_links_and_devices_until_they_are_kept(site, manager, administrator, study):
    invited = Invited(site, manager, study)
    disable(administrator, manager)
    assert invited.working() == [False] * 3
    assert "Device of Observer A Stopped" in administrator.read("/admin")
    administrator.submit("/admin/review/keep", ids=in_review(administrator))
    assert invited.working() == [True] * 3
    assert "Keep or end" not in administrator.read("/admin")


def test_an_ended_device_sends_its_waiting_tap_once_it_joins_again(site, manager, administrator):
    study = ApiStudy(manager.http)
    invited, waiting = Invited(site, manager, study), study.tap("Working")
    disable(administrator, manager)
    ids = in_review(administrator)
    administrator.submit("/admin/review/end", ids=ids)
    assert "already decided" in administrator.refusal("/admin/review/keep", ids=ids)
    assert invited.working() == [False] * 3
    invited.scan(Invited(site, administrator, study).join)
    invited.tablet.deliver(waiting | {"round_id": str(uuid4())})
    assert ApiStudy.existing(administrator.http, study.id).summary()["n"] == 1


def test_a_disabled_administrator_leaves_no_way_into_others_work(
    site, manager, administrator, study, snapread, database_url
):
    leaving = site.account("leaving", is_admin=True)
    theirs, owners = Invited(site, leaving, study), Invited(site, manager, study)
    link = password_link(leaving.submit("/admin/accounts", username="new").text)
    other = password_link(administrator.submit("/admin/accounts", username="other").text)
    snapread("token", "create", "Nightly", "--database", database_url)
    disable(administrator, leaving)
    assert (theirs.working(), owners.working()) == ([False] * 3, [True] * 3)
    assert [Person(site).get(one).status_code for one in (link, other)] == [404, 200]
    assert "Nightly Still works" in administrator.read("/admin")


def test_a_hand_over_shows_what_the_last_manager_holds(site, manager, administrator, study):
    invited, of_unknown_maker = Invited(site, manager, study), site.viewer(study)
    administrator.submit(f"{study.url}/owner", owner=site.account("next").user_id)
    assert (invited.working(), len(in_review(administrator))) == ([True] * 3, 4)
    administrator.submit("/admin/review/keep", ids=in_review(administrator))
    disable(administrator, manager)
    assert invited.working() == [False] * 3
    assert of_unknown_maker.get(f"/wall/{study.id}").status_code >= 300


def test_a_reset_ends_tokens_and_stops_no_tablet(site, manager, administrator, study):
    invited = Invited(site, manager, study)
    administrator.submit(f"/admin/accounts/{manager.user_id}/reset")
    assert not token_works(site, manager)
    ids = in_review(administrator)
    assert (invited.working(), len(ids)) == ([True] * 3, 3)
    administrator.submit(f"{study.url}/observers/{ids[0]}/revoke")
    assert in_review(administrator) == ids[1:]


def test_a_reset_on_the_command_line_ends_tokens(site, administrator, snapread, database_url):
    snapread("recover", "administrator", "--database", database_url)
    assert not token_works(site, administrator)


@pytest.mark.parametrize("ticked", [{"end_tokens": "on"}, {}])
def test_whoever_changes_their_password_chooses_whether_tokens_end(site, administrator, ticked):
    person = Person(site)
    link = password_link(administrator.submit("/admin/accounts", username="new").text)
    person.secret = person.submit(link, password=PASSWORD).cookies[cookies.SESSION]
    made = person.submit("/account/tokens", name="Nightly").text
    person.token = re.search(r"\b[0-9a-f]{48}\b", made)[0]
    person.submit("/account/password", ticked, old_password=PASSWORD, password=PASSWORD * 2)
    assert token_works(site, person) is not bool(ticked)


def test_an_upgrade_shows_what_outlived_a_disabling_or_a_reset(database_url):
    stored = [
        *(("join", "gone", None, 1), ("device", "Observer A", None, 1)),
        *(("viewer", "here", None, 1), ("token", "Older", 2, None)),
        *(("password", "", 2, None), ("token", "Newer", 2, None)),
    ]
    with closing(Database(database_url)) as database, database.write() as connection:
        upgrade(connection, "0001")
        connection.exec_driver_sql(
            "INSERT INTO users (id, username, password_hash, is_admin, disabled, created_at) "
            "VALUES (1, 'gone', '', true, true, 0), (2, 'here', '', false, false, 0)"
        )
        connection.exec_driver_sql(
            "INSERT INTO studies (id, owner_id, title, purpose, timezone, confidence, half_width, "
            "minimum_n, status, simulated, pilot, anonymous, window_minutes, warning_seconds, "
            "created_at, revision, setup_revision, history_revision, totals) VALUES (1, 2, 'Line', "
            "'', 'UTC', 0.95, 0.05, 0, 'collecting', false, false, false, 5, 0, 0, 0, 0, 0, '{}')"
        )
        connection.execute(
            text(
                "INSERT INTO credentials (kind, label, user_id, study_id, digest, created_at) "
                "VALUES (:kind, :label, :user, :study, :digest, 0)"
            ),
            [
                {"kind": kind, "label": label, "user": user, "study": study, "digest": label}
                for kind, label, user, study in stored
            ],
        )
        upgrade(connection)
        found = [
            (c.doubt, i.label, i.stopped)
            for c in credential_review.cases(connection)
            for i in c.items
        ]
    assert found == [
        ("reset", "Older", False),
        ("disabled", "gone", False),
        ("disabled", "Observer A", False),
    ]
