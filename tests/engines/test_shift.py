from contextlib import closing
from datetime import UTC, datetime
from uuid import uuid4

import pytest

from app.store.migrate import open_database
from app.store.observation_tables import visits
from app.store.tables import rounds
from tests.support.browser import on_lan
from tests.support.engines import firefox, webkit
from tests.support.server import wait_for
from tests.support.site import ApiStudy

ALARM_STATE = """
    import("/static/js/observe/alarm.js").then((alarm) => (window.silenced = alarm.isSilenced()));
    return window.silenced;
"""
HAS_OFFLINE_COPY = """
    caches.match(location.href).then((copy) => (window.copied = Boolean(copy)));
    return window.copied && navigator.serviceWorker.controller !== null;
"""


class Observer:
    """Keeps a list of what they meant to record."""

    def __init__(self, browser):
        self.browser, self.meant = browser, []

    def press(self, label, within="body"):
        button = self.browser.find(f"{within} button", label)
        wait_for(lambda: self.browser.run("return !('settling' in document.body.dataset)"))
        button.click()

    def start_shift(self):
        self.press("Start shift")
        self.browser.find("body:not([data-stage=start])")

    def answer(self, label, within):
        """Returns the subject, once the screen has moved on from it."""
        subject = self.browser.run("return arguments[0].innerText", self.browser.find("#subject"))
        self.press(label, within)
        shown = "return subject.offsetParent && subject.innerText"
        wait_for(lambda: self.browser.run(shown) != subject)
        return subject

    def see(self, activity, rating=""):
        self.meant.append([self.answer(activity, "#grid"), activity, rating, ""])
        if rating:
            self.press(rating, "#rating")

    def undo(self):
        self.press("Undo")
        self.browser.find("#subject", self.meant.pop()[0])

    def note(self, text):
        self.press("Note", "footer")
        self.browser.find("dialog textarea").send_keys(text)
        self.press("Save the note")
        wait_for(lambda: self.browser.run("return !document.querySelector('dialog[open]')"))
        self.meant[-1][-1] = text


def make_a_round_due(server, study):
    study.schedule(5, 5)
    due = {"id": str(uuid4()), "due_at": datetime.now(UTC), "shift": "00:00–00:00"}
    with closing(open_database(server.database_url)) as database, database.write() as connection:
        connection.execute(rounds.insert().values(study_id=study.id, **due))
    return due["id"]


@pytest.mark.parametrize(
    ("engine", "secure"),
    [(webkit, True), (firefox, True), (firefox, False)],
    ids=["webkit", "firefox", "firefox on a LAN"],
)
def test_a_whole_shift_with_an_offline_spell(server, home, engine, secure):
    activities = ["Working", "Waiting", {"name": "Packing", "rated": True}]
    study = ApiStudy(server.client(server.token), activities, ["Press", "Lathe", "Saw"])
    due = make_a_round_due(server, study)
    with engine(home) as browser:
        browser.resize(1024, 900)
        browser.goto(f"{server.url if secure else on_lan(server)}/join/{server.link(study)}")
        assert browser.run("return isSecureContext") == secure
        browser.find("[name=name]").send_keys("Observer A")
        observer = Observer(browser)
        observer.press("Join")
        observer.start_shift()
        wait_for(lambda: browser.run(ALARM_STATE) is False)

        observer.see("Working")
        observer.see("Working")
        observer.undo()
        observer.see("Waiting")
        observer.note("No parts, café")
        observer.see("Packing", "110")
        wait_for(lambda: study.counts() == {"Working": 1, "Waiting": 1, "Packing": 1})
        if secure:
            wait_for(lambda: browser.run(HAS_OFFLINE_COPY))

        server.kill()
        observer.press("Observe now")
        observer.see("Waiting")
        skipped = observer.answer("Skip", "#round")
        browser.find("#saved", "waiting, offline")
        if secure:
            browser.reload()
            observer.start_shift()
        observer.see("Working")
        observer.press("Observe now")
        for activity in ("Working", "Working", "Waiting"):
            observer.see(activity)

        server.start()
        browser.find("#saved", "✓ Saved")

    rows = study.rows()
    columns = ("subject", "activity", "rating", "note")
    assert [[row[one] for one in columns] for row in rows] == observer.meant
    assert [row["round_id"] == due for row in rows] == [True] * 3 + [False] * 5
    with closing(open_database(server.database_url)) as database, database.read() as connection:
        assert [one.subject_id for one in connection.execute(visits.select())] == [
            study.subjects[skipped]
        ]
