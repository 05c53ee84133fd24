"""Users' text stays text, or is refused, in every field of every form."""

from uuid import uuid4

import pytest

from app.access.credentials import Kind
from app.web.planner.routes import PAGES
from tests.support.forms import Forms
from tests.support.site import TABS, ApiStudy

MARKUP = "\"'><x-y>$x^$<script>x</script>{{7*7}}"
NASTY = [
    MARKUP,
    "=1+1",
    "a\0b",
    "x" * 20_000,
    "9" * 30,
    "-1",
    "1e999",
    "nan",
    "9999-12-31",
    "0001-01-01",
]

# It refuses every value that SQLite does, and more.
on_postgresql = pytest.mark.parametrize("database_url", ["postgresql"], indirect=True)


def marked_up_study(site, person):
    activities = [{"name": MARKUP + end, "group": MARKUP, "definition": MARKUP} for end in "12"]
    study = ApiStudy(person.http, activities, [MARKUP], title=MARKUP, purpose=MARKUP)
    (missed, _), *_ = study.schedule(-1, 1)
    taps = [study.tap(f"{MARKUP}1", MARKUP, note=MARKUP, round_id=str(uuid4())) for _ in range(50)]
    site.observer(study, MARKUP).deliver(
        *taps, {"kind": "miss", "round_id": missed, "reason": MARKUP}
    )
    detail = f"/observations/{taps[0]['id']}"
    person.submit(study.url + detail, activity_id=study.activities[f"{MARKUP}2"], reason=MARKUP)
    person.import_file(f"activity\n{MARKUP}1".replace('"', "").encode(), study)
    return study, detail


def test_markup_is_escaped_on_every_screen_and_in_charts(site):
    person = site.account(MARKUP, is_admin=True)
    study, detail = marked_up_study(site, person)
    preview = person.upload(f"activity,<x-y>\n{MARKUP[1:]},1".encode(), name="<x-y>.csv")
    urls = [
        study.url + tab.format(min(study.activities.values()))
        for tab in (*TABS, detail, "/limits.svg", "/pareto.svg")
    ]
    urls += [
        "/",
        "/admin",
        "/account",
        "/planner/staged",
        preview,
        f"/join/{site.link(study, Kind.JOIN)}",
    ]
    replies = [person.get(url) for url in urls]
    replies += [
        site.viewer(study).get(f"/wall/{study.id}"),
        site.observer(study).get(f"/observe/{study.id}"),
    ]
    for response in replies:
        assert response.status_code == 200
        assert "&lt;x-y&gt;" in response.text, response.url
        assert "<x-y" not in response.text and "<script>" not in response.text, response.url


def try_every_field(person, url):
    tried = 0
    for method, action, fields in Forms(person.get(url).text).forms:
        if action.endswith("/delete"):
            continue
        # Of a table's rows, the first stands for all.
        names = {name.split(".")[-1]: name for name in reversed(fields) if name != "csrf"}
        for name in names.values():
            for value in NASTY:
                sent = fields | {name: value}
                if "line.1.activity" in sent and name != "line.1.activity":
                    sent["line.1.activity"] = "1"
                reply = (
                    person.post(action, sent) if method == "post" else person.get(action, **sent)
                )
                assert reply.status_code < 500, (action, name, value[:40])
                assert "<x-y" not in reply.text or "json" in reply.headers["content-type"]
                tried += 1
    return tried


@on_postgresql
@pytest.mark.parametrize(
    "tab",
    [
        "/time",
        "/standard-time?hours=1&units=1&allowance=1&activity_ids=1",
        "/compare",
        "/observers",
        "/schedule",
        "/observations",
        "detail",
        "/paper?first_day=2026-01-01",
        "/paper?as=totals",
        "/settings",
    ],
)
def test_no_value_in_a_studys_forms_breaks_anything(site, administrator, tab):
    study, detail = marked_up_study(site, administrator)
    assert try_every_field(administrator, study.url + (detail if tab == "detail" else tab))
    assert "Share of time" in administrator.read(f"{study.url}/report")


@on_postgresql
@pytest.mark.parametrize("url", ["/studies/new", "/admin", "/join", "preview"])
def test_no_value_in_the_other_forms_breaks_anything(administrator, url):
    if url == "preview":
        url = administrator.upload(b"date,activity,count\n13/01/2026,A,1\n14/01/2026,B,2")
    assert try_every_field(administrator, url)


@pytest.mark.parametrize("slug", PAGES)
@pytest.mark.slow
def test_no_value_in_the_planner_breaks_anything(calculator, slug):
    assert try_every_field(calculator, f"/planner/{slug}")


def test_a_control_character_or_very_long_name_is_refused_with_the_cause(site, study):
    person, link = site.account("x"), f"/join/{site.link(study, Kind.JOIN)}"
    person.holding("snapread_visitor", "v")
    assert "control character" in person.refusal(link, name="a\0b")
    assert "at most 200" in person.refusal(link, name="x" * 201)
