"""Every route, as everyone. A new route fails here until it has a row."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from app.access import accounts, certificate_authority, credentials
from app.access.credentials import Kind
from app.server import create_app
from app.web import cookies
from tests.support.site import ApiStudy, Person, running_site

PEOPLE = (
    *("anonymous", "wall", "observer", "other observer"),
    *("viewer", "other manager", "owner", "admin"),
)
EVERYONE = set(PEOPLE)
MANAGERS = {"viewer", "other manager", "owner", "admin"}
READERS = {"viewer", "owner", "admin"}
OWNERS = {"owner", "admin"}

# (who is let in, routes). Where a link's secret is in the path, it is what lets anyone in.
TABLE = [
    (EVERYONE, """GET /openapi.json /healthz /language/{code}
        /sign-in /join /join/{secret} /watch/{secret}
        /setup/{secret} /password/{secret} /certificate /certificate/snapread.crt
        POST /sign-in /join /join/{secret} /setup/{secret} /password/{secret}"""),
    ({"wall"}, "GET /wall/{study_id} /wall/{study_id}/live /wall/{study_id}/limits.{format}"),
    ({"observer"}, """GET /observe/{study_id} /observe/{study_id}/manifest.json
        /observe/{study_id}/rounds.ics
        POST /observe/{study_id}/entries"""),
    (MANAGERS, """GET / /studies/new /strict-stopping /uploads /account /planner /planner/{slug}
        /planner/tables/{table}.csv /planner/{slug}/{name}.{format} /api/v1/studies
        /api/v1/plan/interval /api/v1/plan/sample-size /api/v1/plan/precision
        /api/v1/plan/coverage /api/v1/plan/stopping
        POST /studies /studies/new/cost /studies/new/roster
        /demo /uploads /uploads/{upload_id}/dismiss
        /account/password /account/tokens /sign-out
        /api/v1/studies /api/v1/plan/improvement /api/v1/plan/verdict /api/v1/plan/staged
        /api/v1/plan/systematic/draw /api/v1/plan/systematic/estimate
        /api/v1/plan/systematic/intraclass /api/v1/plan/systematic/repeated"""),
    (MANAGERS, "GET /tallies /tallies/shares.{format} POST /tallies"),
    (READERS, """GET ~ ~/live ~/limits.{format} ~/card ~/pages ~/time ~/pareto.{format} ~/trust
        ~/losses.{format} ~/shares-by.{format}
        ~/head-count ~/stability.{format} ~/standard-time ~/compare ~/report
        ~/worth ~/allowance /api/v1~/worth /api/v1~/allowance
        ~/runs ~/runs/balance.{format}
        ~/findings /api/v1~/findings
        ~/files ~/{table}.csv ~/workbook.xlsx /api/v1~/summary
        /api/v1~/breakdown /api/v1~/pages/{page} /api/v1~/{table}.csv /api/v1~/workbook.xlsx"""),
    (READERS, "GET ~/series ~/series/trend.{format} /api/v1/series/{name:path}"),
    (OWNERS, "GET ~/settings/series POST ~/series ~/repeat"),
    (READERS, "GET ~/report/margins.css ~/report/logo.png ~/report/slides.pptx"),
    (READERS, "GET /api/v1~/slides.pptx"),
    (OWNERS, """GET ~/report/compose
        POST ~/report/compose ~/report/logo ~/report/logo/remove ~/report/remove
        ~/report/add/{kind}"""),
    (OWNERS, "POST ~/viewers ~/viewers/{user_id}/remove ~/observers/{credential_id}/readmit"),
    (OWNERS, """GET ~/settings ~/settings/arrange ~/settings/classes
        ~/schedule ~/observers ~/observers/status
        ~/observations ~/observations/{observation_id} ~/mail ~/mail/alert ~/people
        ~/paper ~/paper/blank ~/observations/empty /api/v1~ /api/v1~/schedule
        PUT /api/v1~/status /api/v1~/schedule
        POST ~/verdict ~/calendar ~/mail/test
        ~/status ~/pilot ~/held ~/copy ~/delete ~/settings ~/activities ~/subjects ~/anonymous
        ~/settings/merge ~/settings/merge/undo ~/settings/order
        ~/questions ~/questions/change ~/subjects/answers ~/subjects/shifts ~/terms
        ~/settings/classes
        ~/staged-plan ~/staged-plan/drop ~/schedule ~/schedule/extend
        ~/people/links ~/schedule/notes ~/observers/links
        ~/observers/here ~/observers/{credential_id}/revoke ~/observers/{credential_id}/part
        ~/observations/{observation_id} ~/observations/{observation_id}/status ~/standard-time
        ~/compare/follow-up ~/lists ~/saved-taps ~/imports/{import_id}/undo ~/paper/rows
        ~/paper/counts ~/observations/empty ~/worth ~/runs/status
        ~/paper/totals /api/v1~/observations /api/v1~/visits /account/tokens/{token_id}/revoke"""),
    ({"owner"}, "GET /uploads/{upload_id} POST /uploads/{upload_id}"),
    ({"admin"}, """GET /admin /admin/backup POST /admin/accounts /admin/accounts/{user_id}/reset
        /admin/mail/test /admin/mail/allow
        /admin/accounts/{user_id}/disable /admin/review/keep /admin/review/end ~/owner"""),
]  # fmt: skip


# The secret in the path is the only authority: see tests/web/answer.
BY_LINK = [
    *((method, "/answer/{secret}") for method in ("GET", "POST")),
    *((method, "/me/{secret}/moments/{round_id}") for method in ("GET", "POST")),
    *((method, "/answer/{secret}/stop") for method in ("GET", "POST")),
    *((method, "/me/{secret}/stop") for method in ("GET", "POST")),
    ("GET", "/me/{secret}"),
    ("GET", "/me/{secret}/news"),
]


def rows():
    for allowed, text in TABLE:
        for word in text.replace("~", "/studies/{study_id}").split():
            if word.isupper():
                method = word
            else:
                yield method, word, allowed


def test_every_route_has_a_row():
    served = {
        (method, route.path)
        for route in iter_route_contexts(create_app().routes)
        for method in (getattr(route, "methods", None) or set()) - {"HEAD"}
    }
    assert sorted([*BY_LINK, *((method, path) for method, path, _ in rows())]) == sorted(served)


class World:
    """Whatever a request can use up is made anew for each request."""

    def __init__(self, site):
        self.site, self.owner = site, site.account("owner")
        self.study, self.other = ApiStudy(self.owner.http), ApiStudy(self.owner.http)
        self.count = ApiStudy(self.owner.http, kind="count")
        self.crew = ApiStudy(self.owner.http, kind="crew")
        self.in_series = ApiStudy(self.owner.http, series="intervals")
        self.tap = self.study.record(Working=50)[0]
        self.ids = {"owner": self.owner.user_id, "other manager": site.account("other").user_id}
        self.ids["admin"] = site.account("admin", is_admin=True).user_id
        self.ids["viewer"] = site.account("viewer").user_id
        for study in (self.in_series, self.study, self.count, self.crew):
            self.owner.submit(f"{study.url}/viewers", username="viewer")
        self.spare = site.account("spare").user_id

    def issue(self, kind, **owner):
        with self.site.database.write() as connection:
            secret = credentials.issue(connection, kind, "test", **owner)
            return secret, credentials.identify(connection, kind, secret).credential_id

    def person(self, who):
        if who in self.ids:
            session, token = (
                self.issue(k, user_id=self.ids[who])[0] for k in (Kind.SESSION, Kind.TOKEN)
            )
            return Person(self.site, token).holding(cookies.SESSION, session)
        if who == "anonymous":
            return Person(self.site)
        if who == "wall":
            person = self.site.viewer(self.study)
        else:
            person = self.site.observer(self.study if who == "observer" else self.other)
        # They also try their own secret wherever another kind is expected.
        person.http.headers["Authorization"] = f"Bearer {person.secret}"
        for name in (
            cookies.SESSION,
            *(cookies.for_study(k, self.study.id) for k in (Kind.DEVICE, Kind.VIEWER)),
        ):
            person.http.cookies.set(name, person.secret)
        return person

    def value(self, name, path):
        fixed = {"study_id": self.study.id, "observation_id": self.tap["id"], "user_id": self.spare}
        fixed |= {"format": "svg", "page": 1, "slug": "interval", "name": "intervals", "code": "de"}
        fixed["kind"] = "view"
        if path.endswith("/head-count"):
            fixed["study_id"] = self.count.id
        if "/runs" in path:
            fixed["study_id"] = self.crew.id
        fixed["table"] = "limits" if "planner" in path else "summary"
        if name in fixed:
            return fixed[name]
        if name == "upload_id":
            return re.findall(r"\d+", self.owner.upload(b"activity\nA\nB"))[0]
        if name == "token_id":
            return self.issue(Kind.TOKEN, user_id=self.owner.user_id)[1]
        if name == "import_id":
            self.owner.import_file(b"activity\nWorking", self.study, again="on")
            return re.findall(r"imports/(\d+)", self.owner.get(f"{self.study.url}/files").text)[0]
        if name == "credential_id":
            secret = self.site.observer(self.study).secret
            with self.site.database.read() as connection:
                return credentials.identify(connection, Kind.DEVICE, secret).credential_id
        if "password" in path:
            with self.site.database.write() as connection:
                return accounts.reset_password(connection, self.spare)
        kind = {"join": Kind.JOIN, "watch": Kind.VIEWER, "setup": Kind.SETUP}[path.split("/")[1]]
        return self.issue(kind, study_id=self.study.id)[0]

    def address(self, path):
        return re.sub(r"{(\w+)(?::path)?}", lambda found: str(self.value(found[1], path)), path)


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    certificate_authority.server_certificate(folder / "certificates", ["localhost"])
    with running_site(f"sqlite:///{folder / 'site.db'}", folder, local_authority=True) as site:
        yield World(site)


@pytest.mark.parametrize(
    ("method", "path", "allowed"), list(rows()), ids=lambda v: v if isinstance(v, str) else ""
)
def test_a_route_lets_in_exactly_those_in_its_row(world, method, path, allowed):
    let_in = set()
    for who in PEOPLE:
        person = world.person(who)
        if allowed == EVERYONE:
            person.holding(cookies.VISITOR, "a visitor")
        status = person.send(method, world.address(path)).status_code
        assert status < 500
        if status not in (401, 403, 404):
            let_in.add(who)
    assert let_in == allowed


def test_every_form_needs_its_csrf_token(world):
    forms = [row for row in rows() if row[0] == "POST" and not row[1].startswith("/api/")]
    for _, path, allowed in forms:
        person = world.person(min(allowed))
        for token in ({}, {"X-CSRF-Token": cookies.csrf_token("someone else")}):
            response = person.http.post(world.address(path), headers=token)
            assert response.status_code == 403 and "expired" in response.text, path


def test_a_session_cookie_does_not_open_the_api(world):
    person = world.person("owner")
    del person.http.headers["Authorization"]
    assert person.http.get(f"{world.study.api}/summary").status_code == 401


def test_a_study_named_in_a_form_is_checked_too(world):
    outsider = world.person("other manager")
    own = ApiStudy(outsider.http)
    own.record(Working=5)
    upload = outsider.upload(b"activity\nWorking")
    assert outsider.get(upload.split("?")[0], study=world.study.id).status_code == 404
    assert outsider.post(upload, study=world.study.id).status_code == 404
    compared = outsider.get(f"{own.url}/compare", after=world.study.id)
    assert compared.status_code == 422 and "Choose one of your studies" in compared.text
