"""Walk a site in the pseudo-language. A Latin word on any screen has not been through gettext."""

import json
import re
from urllib.parse import parse_qsl, unquote, urlsplit

import pytest

from tests.access.test_routes import rows
from tests.support.filled_site import filled_site
from tests.support.forms import Forms
from tests.support.page_text import PageText
from tests.support.site import ApiStudy, Person

pytestmark = pytest.mark.slow

# Names that are the same in every language, addresses, file names, ids and scripts' blanks.
UNTRANSLATED = re.compile(
    r"""Snapread( local authority)?( \w+)?|UTC|Europe/Berlin|EUR|CSV|SVG|PNG|PDF|Excel|Letter
    |Agresti-Coull|Wilson
    |https?://\S+|[\w-]*\.(csv|xlsx|json|backup)|[0-9a-f-]{32,}|\{\w+\}""".replace("\n    ", "")
)
FILES_HEADINGS = re.compile("(^|: |“)(activity|count|date|subject)”?$")
DOWNLOAD = re.compile(
    r"^/(api|static|language|healthz)|\.(csv|xlsx|json|ics|crt|png|pdf)$|/backup$"
)
# They would end the walk, or make it long.
NOT_SENT = re.compile(r"/(sign-out|demo|disable|entries|revoke|password)$")


class Reader:
    """Reads every response. `left_out` tells where each text with a Latin word was first met."""

    def __init__(self):
        self.left_out, self.shown, self.refusals = {}, set(), set()

    def __call__(self, response):
        response.read()
        path = response.request.url.path
        if DOWNLOAD.search(path):
            return
        if response.status_code == 200 and response.request.method == "GET":
            self.shown.add(path)
        for text in (unquote(response.headers.get("x-done", "")), *self._texts(response)):
            ours = FILES_HEADINGS.sub("", text) if path.startswith("/uploads/") else text
            if re.search("[A-Za-z]{2}", UNTRANSLATED.sub("", ours)):
                self.left_out.setdefault(text, f"{response.request.method} {path}")
        assert response.status_code < 500, path

    def _texts(self, response):
        kind = response.headers.get("content-type", "")
        if "html" in kind or "svg" in kind:
            return PageText(response.text).texts
        replies = (
            [json.loads(line) for line in response.text.splitlines()] if "json" in kind else []
        )
        replies += [one for reply in replies for one in reply.get("results", [])]
        self.refusals |= {reply["detail"] for reply in replies if "detail" in reply}
        return [reply.get(key) or "" for reply in replies for key in ("detail", "done", "reason")]


def kind_of(url):
    """Addresses that differ only in numbers and ids show the same words."""
    path, query = urlsplit(url)[2:4]
    return re.sub(r"/([0-9a-f-]{32,}|\d+)", "/1", path), *sorted(dict(parse_qsl(query)))


def walk(person, screens):
    """Reads the screens and one of each kind that they link to. Returns one form of each kind."""
    waiting, seen, forms = list(screens), set(map(kind_of, screens)), {}
    for url in waiting:
        response = person.get(url)
        page = response.text if "html" in response.headers.get("content-type", "") else ""
        for link in (*PageText(page).links, response.headers.get("location", "")):
            own = link.startswith("/") and not DOWNLOAD.search(urlsplit(link).path)
            if own and kind_of(link) not in seen:
                seen.add(kind_of(link))
                waiting.append(link)
        for method, action, fields in Forms(page).forms:
            forms.setdefault((method, kind_of(action)), (method, action, fields))
    return list(forms.values())


def send_badly(person, forms):
    """With each field spoiled in turn, and then as it stands."""
    for method, action, fields in forms:
        if NOT_SENT.search(action) or DOWNLOAD.search(action):
            continue
        fields = {name: value for name, value in fields.items() if name != "csrf"}
        names = {re.sub(r"\d+", "", name): name for name in fields}.values()
        for data in (*(fields | {name: "−7ж\0"[: 3 + len(name) % 2]} for name in names), fields):
            if method == "get":
                person.get(action, **data)
            else:
                person.post(action, data)


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    reader = Reader()
    with filled_site(tmp_path_factory.mktemp("site"), reader) as site:
        manager, visitor = site.manager, Person(site)
        reset = manager.submit("/admin/accounts", username="Ли").text
        send_badly(
            visitor, walk(visitor, [*site.entrances(), *re.findall(r"/password/\w+", reset)])
        )
        walk(site.observer(site.demo, "Ия"), [f"/observe/{site.demo.id}"])
        wall = [f"/wall/{site.demo.id}/{part}" for part in ("live", "limits.svg")]
        walk(site.viewer(site.demo), wall)
        splits = [f"{site.demo.url}/time?by={by}" for by in ("day", "hour", "weekday", "shift")]
        polled = [f"{site.demo.url}/live", f"{site.demo.url}/observers/status"]
        crew = manager.submit("/demo", kind="crew").headers["HX-Redirect"]
        repeated = ApiStudy(manager.http, "ЖЩ", title="Цех", series="Ряд", site="Юг")
        repeated.record(Ж=3, Щ=2)
        polled += [f"{site.demo.url}/card", f"{crew}/runs", f"{repeated.url}/series"]
        polled += ["/tallies?tallies=Ж 83, Щ 17"]
        forms = walk(
            manager,
            [*site.screens, *splits, *polled, "/strict-stopping?half_width=5&confidence=95"],
        )
        send_badly(manager, forms)
        # The log of what those forms did.
        for tab in ("/settings", "/report", "/observers", "/schedule"):
            manager.get(site.demo.url + tab)
    return reader


def test_no_text_is_left_out_of_the_catalogue(reader):
    assert len(reader.refusals) > 20
    assert not reader.left_out, "\n".join(f"{at}: {text}" for text, at in reader.left_out.items())


def test_the_walk_reaches_every_page_and_chart(reader):
    only_redirects = ("/planner", "/watch/{secret}")
    pages = [path for method, path, _ in rows() if method == "GET" and not DOWNLOAD.search(path)]
    missed = [
        path
        for path in pages
        if not any(re.fullmatch(re.sub(r"{\w+}", "[^/]+", path), one) for one in reader.shown)
    ]
    assert sorted(missed) == sorted(only_redirects)
