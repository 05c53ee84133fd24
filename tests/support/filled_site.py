"""A server that speaks the pseudo-language, with a study in each state. All names are Cyrillic."""

from contextlib import closing, contextmanager
from datetime import timedelta
from uuid import uuid4

from app.access.credentials import Kind
from app.observations.self_report import links as own_links
from app.store.migrate import open_database
from app.studies import schedule
from app.studies.storage import load
from app.web.planner.routes import PAGES
from tests.support import pseudo
from tests.support.server import Server
from tests.support.site import TABS, ApiStudy, Site

WORK, WAIT = "Работа", "Ожидание"
PRESS, LATHE = "Пресс", "Станок"
FILES = (
    f"activity,count\n{WORK},5\n{WAIT},7\nЕщё,1",
    f"date;subject;activity\n01/02/2026;{PRESS};{WORK}\n03/02/2026;Пила;\nкогда;;{WAIT}",
    f"Что,Где\n{WORK},{PRESS}\n{WAIT},{LATHE}",
)
ASKED = (
    *("sample-size?share=20&n=300", "staged?gates=5-15&n=150&count=12"),
    *("improvement?before_count=20&before_n=100&after_count=9&after_n=100", "systematic?seed=1"),
)


class FilledSite(Site):
    """`watch` is given every response. `screens` are the addresses of the manager's pages."""

    def __init__(self, server, database, watch):
        self.server, self.database, self._watch = server, database, watch
        self.manager = self.account("Ада", is_admin=True)
        self.account("Ян")
        self.screens = ["/", "/studies/new", "/account", "/admin", "/uploads", "/certificate"]
        self.screens += [f"/planner/{slug}" for slug in (*PAGES, *ASKED)]
        demo = self.manager.submit("/demo").headers["HX-Redirect"]
        self.demo = self.manager.study_at(demo)
        self._show(self.demo, *TABS, "/settings/classes")
        counted = self.manager.submit("/demo", kind="count").headers["HX-Redirect"]
        self._show(
            self.manager.study_at(counted), "/settings", "/head-count", "/observations/empty"
        )
        self._self_reported()
        self._show(self._new(), *TABS)
        self.troubled = self._troubled()
        self._anonymous()
        self._finished()
        self.screens += [self.manager.upload(file.encode(), name="Файл") for file in FILES]
        self.screens += [self.manager.upload(FILES[0].encode(), self.troubled, "Файл")]

    def client(self):
        http = self.server.client()
        http.headers["Accept-Language"] = pseudo.CODE
        http.event_hooks = {"response": [self._watch]}
        return http

    def link(self, study, kind):
        return super().link(study, kind, "Экран")

    def entrances(self):
        """The screens of those who are not signed in."""
        links = {"join": Kind.JOIN, "watch": Kind.VIEWER, "setup": Kind.SETUP}
        return [
            *("/sign-in", "/join", "/nothing", "/join/old", f"/observe/{self.demo.id}"),
            *(f"/{path}/{self.link(self.demo, kind)}" for path, kind in links.items()),
            *self._answer_pages,
        ]

    def _show(self, study, *tabs):
        self.screens += [study.url + tab.format(min(study.activities.values())) for tab in tabs]

    def _new(self, **details):
        activities = [{"name": WORK, "group": "Польза", "rated": True}, WAIT]
        return ApiStudy(self.manager.http, activities, (PRESS, LATHE), title="Линия", **details)

    def _observe(self, study):
        """Rounds that were done, late, partly done and missed."""
        rounds, tablet = study.schedule(-3, 1), self.observer(study, "Ия")
        taps = [
            study.tap(
                WAIT if (k + len(subject)) % 3 else WORK,
                subject,
                due + timedelta(minutes=k),
                round_id=key,
                note="Заметка" * (k % 2),
                rating=100,
            )
            for k, (key, due) in enumerate(rounds[:30])
            for subject in (PRESS, LATHE)
        ]
        last = taps.pop()
        skip = last | {"kind": "visit", "id": str(uuid4()), "skipped": "Out of sight"}
        miss = {"kind": "miss", "round_id": rounds[30][0], "reason": "Called away"}
        refused = last | {"activity_id": 0}
        undo = {"kind": "undo", "target": taps[0]["id"]}
        tablet.deliver(*taps, skip, miss, undo, refused, {"kind": "tap"}, waiting=3, refused=1)
        return tablet, taps

    def _troubled(self):
        study, submit = self._new(hourly_rate=30, currency="EUR"), self.manager.submit
        tablet, taps = self._observe(study)
        corrected = f"/observations/{taps[4]['id']}"
        submit(study.url + corrected, activity_id=study.activities[WAIT], reason="Ошибка")
        submit(f"{study.url}/observations/{taps[5]['id']}/status", change="void", reason="Ошибка")
        submit(f"{study.url}/paper/totals", {f"total.{study.activities[WAIT]}": 2})
        file = f"date,activity,count\n2026-03-01,{WAIT},7".encode()
        submit(self.manager.upload(file, study, "Файл"), study=study.id)
        plan = {"sizes": "200 400", "gates": "2-15", "confidence": 95}
        submit(f"{study.url}/staged-plan", plan, activity=study.activities[WAIT])
        submit(f"{study.url}/status", status="paused")
        tablet.deliver(study.tap(WORK))
        self._show(study, *TABS, corrected)
        return study

    def _self_reported(self):
        made = self.manager.submit("/demo", kind="self_report").headers["HX-Redirect"]
        self._show(self.manager.study_at(made), "", "/time?by=subject", "/trust", "/report")
        question = {"name": "Где", "choices": [{"name": "Дома"}, {"name": "Здесь"}]}
        terms = {"window_minutes": 3 * 24 * 60}
        asking = self._new(kind="self_report", self_report=terms, questions=[question])
        asking.schedule(-1, 1)
        with self.database.write() as connection:
            study = load(connection, asking.id)
            first = schedule.all_moments(connection, study)[0]
            mailed = own_links.issue_for_moment(connection, study, first.id)
            (own,) = own_links.issue_for_people(connection, study, [first.subject_id]).values()
        self._answer_pages = (f"/answer/{mailed}", "/answer/old", f"/me/{own}", f"/me/{own}/news")
        self._show(asking, "", "/people", "/mail", "/schedule", "/observers", "/settings", "/files")

    def _anonymous(self):
        study = self._new(anonymous=True, strict=True)
        self._observe(study)
        self._show(study, *TABS)

    def _finished(self):
        """Its pilot was set aside, it met its target, and it has a follow-up."""
        study, submit = self._new(verdict_on="adjusted", pilot=True), self.manager.submit
        study.record(**{WORK: 30, WAIT: 20})
        submit(f"{study.url}/pilot", decision="set_aside")
        file = f"activity,count\n{WORK},900\n{WAIT},300".encode()
        submit(self.manager.upload(file, study, "Файл"), study=study.id)
        goal = {"what": f"activity:{WAIT.lower()}", "direction": "cut", "goal": 20, "expected": 40}
        made = submit(f"{study.url}/compare/follow-up", goal)
        twin = self.manager.study_at(made.headers["HX-Redirect"])
        twin.record(**{WORK: 600, WAIT: 60})
        submit(f"{study.url}/status", status="completed")
        self._show(study, "", "/compare", "/pages", "/report", "/settings", "/trust")
        self._show(twin, "", "/compare", "/report")


@contextmanager
def filled_site(folder, watch=lambda response: None):
    url = f"sqlite:///{folder / 'site.db'}"
    with (
        Server(url, folder, "--https", **pseudo.write_catalogue(folder)) as server,
        closing(open_database(url)) as database,
    ):
        yield FilledSite(server, database, watch)
