from app.access.credentials import Kind
from app.web import cookies
from app.web.planner.routes import PAGES
from tests.support.engines import webkit
from tests.support.server import wait_for
from tests.support.site import TABS, ApiStudy

OTHERS = ("/", "/studies/new", "/account", "/admin", "/uploads", "/join")
# A desktop window cannot be as narrow as a phone, so the page is laid out again in a frame. The
# policy forbids framing the page itself. Folded parts are opened, since they hold tables too.
OVERFLOW = """
    const frame = document.createElement("iframe");
    document.querySelectorAll("details").forEach((one) => (one.open = true));
    document.querySelectorAll("script").forEach((one) => one.remove());
    frame.srcdoc = "<!doctype html>" + document.documentElement.outerHTML;
    frame.style.border = 0;
    frame.height = 800;
    const measure = () => ({ widths: [1366, 1024, 768, 390].filter((width) => {
        frame.width = width;
        if (frame.offsetWidth !== frame.contentWindow.innerWidth) throw new Error("Not resized");
        const page = frame.contentDocument.documentElement;
        if (!page.querySelector("main")) throw new Error("Not loaded");
        return page.scrollWidth > page.clientWidth;
    }) });
    frame.onload = () => {
        try { window.found = measure() } catch (error) { window.found = { widths: `${error}` } }
    };
    document.body.append(frame);
"""


def wide_study(http):
    """Many long names, some with no space to break at."""
    name = "Rüstzeit an der Spritzgießmaschine_mit_automatischer_Werkzeugwechselvorrichtung_{}"
    activities = [{"name": name.format(k), "group": name.format(k % 3)} for k in range(20)]
    study = ApiStudy(http, activities, [name.format(k) for k in range(12)], title=name.format(0))
    study.send([study.tap(name.format(k % 20), name.format(k % 12)) for k in range(120)])
    study.schedule()
    return study


def screens_of(study):
    tabs = [*TABS, f"/observations/{study.rows()[0]['id']}"]
    return [study.url + tab.format(min(study.activities.values())) for tab in tabs]


def test_no_managers_screen_scrolls_sideways_in_webkit(server, home):
    http = server.client(server.token)
    columns = ",".join(f"Column {k}" for k in range(30))
    token = {"X-CSRF-Token": cookies.csrf_token(server.session), "HX-Request": "true"}
    http.cookies.set(cookies.SESSION, server.session)
    upload = http.post(
        "/uploads", files={"file": ("a.csv", f"{columns}\n{columns}")}, headers=token
    )
    with webkit(home) as browser:
        browser.sign_in(server.url, server.session)
        browser.goto(server.url)
        browser.find("button", "Try a demo").click()
        browser.find(".study-menu")
        study = ApiStudy.existing(http, 1)
        paths = [
            *screens_of(study),
            *screens_of(wide_study(http)),
            *(f"/planner/{slug}" for slug in PAGES),
            *OTHERS,
            upload.headers["HX-Redirect"],
            f"/watch/{server.link(study, Kind.VIEWER)}",
        ]
        too_wide = {}
        for path in paths:
            browser.goto(server.url + path)
            browser.run(OVERFLOW)
            print(path)  # A failure then names the screen that never loaded.
            if widths := wait_for(lambda: browser.run("return window.found"))["widths"]:
                too_wide[path] = widths
    assert too_wide == {}
