"""A seeded walk of changes to a running study. No past figure moves unless that was confirmed."""

from datetime import UTC, datetime, time, timedelta
from random import Random

import pytest

from app import clock
from app.observations import counting
from app.studies import events, schedule
from app.studies.storage import load
from tests.support.changes import (
    MONDAY,
    figures,
    form_of,
    put_schedule,
    schedule_form,
    settings_form,
    shift,
)
from tests.support.site import ApiStudy

WORKING_TIMES = [
    [shift("06:00", "14:00"), shift("14:00", "18:00")],
    [shift("07:00", "15:00"), shift("22:00", "06:00")],
    [shift("06:00", "14:00"), shift("14:00", "22:00"), shift("22:00", "05:00")],
    [shift("08:00", "12:00")],
]
ZONES = ["UTC", "Europe/Berlin", "America/New_York", "Asia/Kolkata"]


class Walk:
    """Each change returns the address and fields of its form, or makes itself through the API."""

    def __init__(self, site, manager, seed):
        self.site, self.manager, self.random = site, manager, Random(seed)
        self.now, self.observed = datetime.combine(MONDAY, time(), UTC), set()

    def begin(self):
        names = ("Working", "Waiting", "Walking", "Setting up")
        self.api = ApiStudy(self.manager.http, names, tuple("ABCD"), verdict_on="typical")
        put_schedule(self.api, MONDAY, WORKING_TIMES[0], last_day=str(MONDAY + timedelta(120)))
        self.observe(hours=8 * 24)

    @property
    def study(self):
        with self.site.database.read() as connection:
            return load(connection, self.api.id)

    def observe(self, hours):
        self.now += timedelta(hours=hours)
        with self.site.database.read() as connection:
            rounds = schedule.all_rounds(connection, study := self.study)
        due = [one for one in rounds if one.due_at <= self.now and one.id not in self.observed]
        self.observed.update(one.id for one in due)
        self.api.send(
            [
                self.api.tap("Working", at=at, round_id=key)
                | {"activity_id": self.random.choice(study.active_activities).id, "subject_id": one}
                for key, at in due
                for one in sorted(study.subjects_at(at))
            ]
        )

    def shifts_from_a_later_day(self):
        day = self.study.today + timedelta(self.random.randint(1, 4))
        shifts = self.random.choice(WORKING_TIMES)
        put_schedule(self.api, day, shifts, last_day=str(day + timedelta(60)))

    def shifts_from_now_on(self, holds=""):
        shown = schedule_form(self.manager, self.api)
        form = {name: own for name, own in shown.items() if not name.startswith("shift.")}
        for row, one in enumerate(self.random.choice(WORKING_TIMES)):
            form |= {f"shift.{row}.{name}": own for name, own in one.items()}
        return "schedule", form | {"holds": holds}

    def shifts_from_the_start(self):
        return self.shifts_from_now_on("from_start")

    def day_off(self):
        form = schedule_form(self.manager, self.api)
        day = self.study.today + timedelta(self.random.randint(-3, 3))
        return "schedule", form | {"days_off": f"{form['days_off']}, {day}"}

    def zone_from_now_on(self, **more):
        form = settings_form(self.manager, self.api)
        return "settings", form | {"timezone": self.random.choice(ZONES), **more}

    def zone_from_the_start(self):
        return self.zone_from_now_on(zone_from_start="on")

    def rename_an_activity(self):
        form = form_of(self.manager, f"{self.api.url}/settings", f"{self.api.url}/activities")
        key = self.random.choice(self.study.active_activities).id
        return "activities", form | {f"activity.{key}.name": f"Task {self.random.random():.6f}"}

    def add_and_retire_subjects(self):
        form = form_of(self.manager, f"{self.api.url}/settings", f"{self.api.url}/subjects")
        key = self.random.choice(self.study.active_subjects).id
        added = f"Station {self.random.random():.6f}"
        return "subjects", form | {f"subject.{key}.retired": "on", "pasted_subjects": added}

    def change_a_crew(self):
        starts = sorted(f"{one.start:%H:%M}" for one in self.study.schedule.shifts)
        key = self.random.choice(self.study.active_subjects).id
        row = {"subject.1.id": key, "subject.1.shifts": self.random.choice(starts)}
        return "subjects/shifts", row | {"starts": " ".join(starts)}

    def reorder(self):
        ids = [one.id for one in self.study.activities]
        return "settings/order", {"list": "activities", "id": self.random.sample(ids, len(ids))}

    def merge_or_undo(self):
        which = self.random.choice(["activities", "subjects"])
        active = [one.id for one in getattr(self.study, f"active_{which}")]
        if undo := getattr(self, "_undo", None):
            self._undo = None
            return "settings/merge/undo", undo
        key, into = self.random.sample(active, 2)
        self._undo = {"list": which, "merged": key}
        return "settings/merge", {"list": which, "merge": key, "into": into}

    def log(self):
        with self.site.database.read() as connection:
            return events.events_of(connection, self.api.id)

    def take(self, change):
        before = figures(self.site, self.api)
        if not (sent := change(self)):
            assert figures(self.site, self.api) == before, change.__name__
            return
        url, form = f"{self.api.url}/{sent[0]}", sent[1]
        response = self.manager.post(url, form)
        assert figures(self.site, self.api) == before, change.__name__
        if change in MAY_ASK and response.status_code == 409:
            assert response.json()["field"] == "move_figures", response.text
            logged = len(self.log())
            self.manager.submit(url, form, move_figures="yes")
            assert len(self.log()) > logged
        else:
            assert response.status_code == 200, (change.__name__, response.text)

    def check_totals(self):
        with self.site.database.read() as connection:
            study = load(connection, self.api.id)
            counted = counting.count(connection, study)
        counted.week.settle({})
        stored, fresh = (one.week.to_document() for one in (study.totals, counted))
        assert (stored["dates"], stored["shifts"]) == (fresh["dates"], fresh["shifts"])


MAY_ASK = [Walk.shifts_from_the_start, Walk.zone_from_the_start, Walk.day_off, Walk.merge_or_undo]
NEVER_ASK = [
    *(Walk.shifts_from_a_later_day, Walk.shifts_from_now_on, Walk.zone_from_now_on),
    *(Walk.rename_an_activity, Walk.add_and_retire_subjects, Walk.change_a_crew, Walk.reorder),
]


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_no_past_figure_moves_unless_that_was_confirmed(site, manager, monkeypatch, seed):
    walk = Walk(site, manager, seed)
    monkeypatch.setattr(clock, "now", lambda: walk.now)
    walk.begin()
    changes = (MAY_ASK + NEVER_ASK) * seed
    for change in walk.random.sample(changes, len(changes)):
        walk.take(change)
        walk.observe(hours=walk.random.randint(0, 40))
    walk.check_totals()
