"""Questions after a tap, and counting people, each with a spell in which the server is away."""

from collections import Counter
from contextlib import closing

import pytest
from playwright.sync_api import expect
from sqlalchemy import select

from app.store.migrate import open_database
from app.store.observation_tables import observations
from app.studies.questions import editing
from app.studies.questions.model import decode
from app.studies.storage import load, save
from tests.support.browser import TABLET, Tablet, on_lan
from tests.support.server import wait_for
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow

KNOWS_OF_A_KEPT_QUESTION = """async (study) => {
    const { state } = await (await import("/static/js/observe/store.js")).read(study);
    const { extras } = await import("/static/js/observe/extras.js");
    return extras.views.length > 0 && state.briefing.questions.some((one) => one.kept);
}"""
QUESTIONS_ARE_LOADED = """async () =>
    (await import("/static/js/observe/extras.js")).extras.views.length > 0"""
NOTE_IGNORED_TOUCHES = """new MutationObserver(() => (window.ignoredTouches = true))
    .observe(document.body, { attributeFilter: ["data-settling"] })"""


def question(name, *choices, **more):
    return {"name": name, "choices": [{"name": one} for one in choices]} | more


def stored(server, study):
    """Each counted observation as its subject, its activity and its answers, all by name."""
    with closing(open_database(server.database_url)) as database, database.read() as connection:
        own = load(connection, study.id)
        rows = connection.execute(select(observations).filter_by(study_id=own.id, status="counted"))
        return Counter(
            (
                own.subject_names[row.subject_id],
                own.activity_names[row.activity_id],
                *(
                    "+".join(own.questions_by_id[key].choice_names[one] for one in ids)
                    for key, ids in decode(row.answers).items()
                ),
            )
            for row in rows
        )


def add_questions(server, study, *added):
    with closing(open_database(server.database_url)) as database, database.write() as connection:
        own = load(connection, study.id, lock=True)
        editing.add_questions(connection, own, [editing.NewQuestion(**one) for one in added])
        save(connection, own)


def wait_for_a_copy_of(page, path):
    copy = "async (path) => !!(navigator.serviceWorker.controller && await caches.match(path))"
    wait_for(lambda: page.evaluate(copy, path))


def test_questions_added_midway_are_asked_offline_and_outlast_a_reload(new_page, server):
    study = ApiStudy(server.client(server.account()[1]), subjects=["Press", "Lathe"])
    page = new_page(**TABLET)
    tablet = Tablet(page).join(f"{server.url}/join/{server.link(study)}")
    wait_for_a_copy_of(page, "/static/js/observe/main.js")
    assert not page.evaluate("performance.getEntries().some((one) => /extras\\//.test(one.name))")
    only_working = {"only_if": ["Working"], "any_of": True}
    added = [
        question("Floor", "Ground", "First", asked="until_changed", required=True),
        question("With", "Alone", "A colleague"),
        question("Tools", "Drill", "Saw", "Level", **only_working),
        question("Trade", "Fitter", asked="of_subject"),
    ]
    add_questions(server, study, *added)
    tablet.hear_from_the_server()
    wait_for_a_copy_of(page, "/static/css/observe-questions.css")
    server.kill()

    tablet.press("Observe now")
    expect(page.locator("#round")).to_be_visible()
    first = page.locator("#subject").text_content()
    tablet.settle()
    tablet.button("Working").dblclick(delay=20)
    expect(page.locator("#question-name")).to_have_text("Floor")
    expect(tablet.button("Leave unanswered")).to_be_hidden()
    for name in ("Ground", "Alone", "↶ Undo", "A colleague", "Drill"):
        tablet.press(name)
    expect(tablet.button("Drill")).to_have_attribute("aria-pressed", "true")
    page.reload()
    tablet.expect_line("A question is waiting")
    tablet.start_shift()
    expect(tablet.button("Drill")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("3")
    expect(tablet.button("Level")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("Enter")
    expect(page.locator("#last")).to_contain_text("Working · A colleague · Drill, Level")
    second = page.locator("#subject").text_content()
    for name in ("Floor Ground", "First", "Waiting", "Leave unanswered"):
        tablet.press(name)
    expect(page.locator("#idle")).to_be_visible()

    server.start()
    tablet.expect_status("✓ Saved")
    assert stored(server, study) == {
        (first, "Working", "Ground", "A colleague", "Drill+Level"): 1,
        (second, "Waiting", "First"): 1,
    }


def test_a_count_takes_quick_taps_a_crowd_and_an_empty_area_while_offline(new_page, server):
    asked = question("Age", "Child", "Adult", only_if=["Talking"])
    http = server.client(server.account()[1])
    study = ApiStudy(http, ["Reading", "Talking"], "ABC", kind="count", questions=[asked])
    page = new_page(**TABLET)
    tablet = Tablet(page).join(f"{server.url}/join/{server.link(study)}")
    wait_for_a_copy_of(page, "/static/css/observe-questions.css")
    server.kill()
    tablet.press("Observe now")
    expect(page.locator("#round")).to_be_visible()
    full, empty, skipped = page.locator("#strip b").all_text_contents()
    tablet.press("Next area 0 people")
    tablet.expect_line("Nothing is recorded here")

    # Each touch carries its own time: three people 170 ms apart, and a bounce after the second.
    tablet.settle()
    box, devtools = tablet.button("Reading").bounding_box(), page.context.new_cdp_session(page)
    finger, start = [{"x": box["x"] + 50, "y": box["y"] + 30}], page.evaluate("Date.now()")
    for down, up in ((0, 60), (170, 220), (245, 265), (340, 400)):
        for kind, points, at in (("touchStart", finger, down), ("touchEnd", [], up)):
            touch = {"type": kind, "touchPoints": points, "timestamp": (start + at) / 1000}
            devtools.send("Input.dispatchTouchEvent", touch)
    expect(page.locator("#grid button").first).to_have_attribute("data-count", "3")
    page.wait_for_function("(then) => Date.now() > then", arg=start + 700)

    tablet.press("Crowd")
    page.get_by_label("How many people").fill("12")
    tablet.press("Choose the activity")
    tablet.expect_line("Crowd of 12")
    tablet.press("Talking")
    expect(page.locator("#question-of")).to_have_text(f"{full}: 12 × Talking")
    page.reload()
    tablet.start_shift()
    pages_back = page.evaluate("history.length")
    for name in ("Adult", "Next area 15 people", "Nobody here", "Skip"):
        tablet.press(name)
    assert page.evaluate("history.length") == pages_back
    expect(page.locator("#strip span")).to_have_text(["15 people", "Nobody here", "Skipped"])
    tablet.go_back_to(1)
    for name in ("Reading 3", "Finish 16 people"):
        tablet.press(name)
    expect(page.locator("#idle")).to_be_visible()

    server.start()
    tablet.expect_status("✓ Saved")
    assert stored(server, study) == {(full, "Reading"): 4, (full, "Talking", "Adult"): 12}
    visits = {row["subject"]: row["outcome"] for row in study.rows("visits")}
    assert visits == {empty: "empty", skipped: "skipped"}


@pytest.mark.parametrize("earlier", [[], [question("With", "Alone", only_if=["Waiting"])]])
def test_a_kept_question_added_in_a_round_comes_into_sight_when_it_is_asked(
    join, http, shared_server, earlier
):
    study = ApiStudy(http, subjects="ABC", questions=earlier)
    tablet = join(study)
    tablet.round()
    place = tablet.button("Working").bounding_box()
    floor = question("Floor", "Ground", "First", asked="until_changed")
    add_questions(shared_server, study, floor)
    tablet.hear_from_the_server()
    wait_for(lambda: tablet.page.evaluate(KNOWS_OF_A_KEPT_QUESTION, study.id))
    assert tablet.button("Working").bounding_box() == place
    tablet.press("Working")
    expect(tablet.page.locator("#question")).to_be_visible()
    # The activities' keys are the same, and their buttons come first in the page.
    tablet.page.keyboard.press("1")
    expect(tablet.button("Floor Ground")).to_be_visible()
    tablet.expect_place("2 of 3")


@pytest.mark.parametrize(("asked", "started"), [("until_changed", False), ("each_time", True)])
def test_questions_that_arrive_late_and_change_nothing_in_sight_cost_no_touch(
    new_page, http, shared_server, asked, started
):
    study = ApiStudy(http, questions=[question("Floor", "Ground", asked=asked)])
    page, held = new_page(**TABLET), []
    page.route("**/extras/questions-view.js*", lambda route: held.append(route))
    page.goto(f"{on_lan(shared_server)}/join/{shared_server.link(study)}")
    page.get_by_label("Your name").fill("Observer A")
    tablet = Tablet(page)
    tablet.press("Join")
    if started:
        tablet.start_shift()
    tablet.button("Observe now" if started else "Start shift").wait_for()
    wait_for(lambda: page.title() and held)
    tablet.settle()
    page.evaluate(NOTE_IGNORED_TOUCHES)
    held[0].continue_()
    wait_for(lambda: page.evaluate(QUESTIONS_ARE_LOADED))
    assert not page.evaluate("window.ignoredTouches")


@pytest.mark.parametrize("lost", ["extras/count-view.js*", "observe-count.css"])
def test_a_count_begins_once_a_file_that_failed_to_load_is_in_reach(
    new_page, http, shared_server, lost
):
    study, page = ApiStudy(http, kind="count"), new_page(**TABLET)
    page.route(f"**/{lost}", lambda route: route.abort())
    page.goto(f"{on_lan(shared_server)}/join/{shared_server.link(study)}")
    page.get_by_label("Your name").fill("Observer A")
    tablet = Tablet(page)
    tablet.press("Join")
    tablet.expect_line("has yet to load")
    expect(tablet.button("Start shift")).to_be_hidden()

    page.unroute(f"**/{lost}")
    tablet.hear_from_the_server()
    tablet.start_shift().round()
    tablet.press("Working")
    expect(page.locator("#head-count")).to_have_text("1 person")
    wait_for(lambda: study.summary()["n"] == 1)


def test_each_refused_entry_is_called_what_it_is(join, line):
    tablet = join(line)
    entries = [
        {"kind": "visit", "skipped": None},
        {"kind": "visit", "skipped": ""},
        {"kind": "detail", "answers": [{"question_id": 1, "choice_ids": []}]},
        {"kind": "detail", "rating": 100},
    ]
    tablet.page.evaluate(
        """async ([study, entries]) => {
            const { change } = await import("/static/js/observe/store.js");
            await change(study, (_, outbox) =>
                entries.forEach((entry) => outbox.put({ entry, refusal: "No." })));
        }""",
        [line.id, entries],
    )
    tablet.hear_from_the_server()
    kinds = ("Nobody here", "A skip", "An answer", "A note, pace or reason")
    expect(tablet.page.locator("#refusal-list li")).to_have_text([f"{one}: No." for one in kinds])
