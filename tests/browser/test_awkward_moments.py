from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from app.web import cookies
from tests.support.browser import PHONE, TABLET, Tablet
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow

ENTRIES = "**/entries"
BUTTONS = """[...document.querySelectorAll("#round button, footer button, #saved")]
    .map((one) => JSON.stringify(one.getBoundingClientRect()))"""
RATED = [{"name": "Working", "rated": True}, "Waiting"]


@pytest.fixture
def manager(shared_server):
    with shared_server.client() as client:
        client.cookies.set(cookies.SESSION, shared_server.session)
        client.headers["X-CSRF-Token"] = cookies.csrf_token(shared_server.session)
        yield client


@pytest.fixture
def edit(manager):
    """Saves the study's subjects or activities in its settings, as a manager does."""

    def edited(study, kind, **changes):
        path, rows = {"subject": "subjects", "activity": "activities"}[kind], {}
        for name, key in getattr(study, path).items():
            row = {"id": key, "name": name} | changes.get(name, {})
            rows |= {f"{kind}.{key}.{field}": value for field, value in row.items()}
        assert manager.post(f"{study.url}/{path}", data=rows).status_code < 400

    return edited


def reconnect(tablet):
    tablet.page.unroute_all(behavior="ignoreErrors")
    tablet.hear_from_the_server()
    tablet.expect_status("✓ Saved")


def test_a_skip_is_one_touch_and_its_reason_can_follow_offline(an_hour_ago, line):
    tablet = an_hour_ago(line, 10)
    tablet.wait_until(10)
    tablet.tap("Working")
    tablet.tap("Skip")
    tablet.press("Reason")
    tablet.press("Out of sight")
    expect(tablet.page.locator("#last")).to_contain_text("Skipped (Out of sight)")
    tablet.press("End round")
    tablet.expect_status("3 waiting, offline")
    reconnect(tablet)
    expect(tablet.page.locator("#refused")).to_be_hidden()
    assert line.summary()["n"] == 1
    first = line.rows("schedule")[0]
    assert [first[f"subjects_{how}"] for how in ("expected", "seen", "skipped")] == ["3", "1", "1"]


def test_a_pace_prompt_gives_way_to_a_round_that_falls_due(an_hour_ago, http):
    study = ApiStudy(http, RATED)
    tablet = an_hour_ago(study, 10, 13)
    tablet.wait_until(10)
    tablet.tap("Working")
    tablet.expect_line("Touch the pace")
    tablet.wait_until(13)
    expect(tablet.page.locator("#round")).to_be_visible()
    tablet.tap("Waiting")
    reconnect(tablet)
    assert [(row["activity"], row["rating"]) for row in study.rows()] == [
        ("Working", ""),
        ("Waiting", ""),
    ]


def test_rounds_that_are_due_together_come_in_turn(an_hour_ago, http):
    study = ApiStudy(http)
    tablet = an_hour_ago(study, 10, 11, 12)
    tablet.press("Definitions")
    tablet.wait_until(12)
    expect(tablet.page.locator("#definitions")).to_be_hidden()
    for said in ("2 more rounds are due", "Another round is due", "Look now"):
        tablet.expect_line(said)
        tablet.press("Working")
    expect(tablet.page.locator("#idle")).to_be_visible()
    reconnect(tablet)
    assert [row["outcome"] for row in study.rows("schedule")[:3]] == ["done"] * 3


def test_only_the_last_of_several_missed_rounds_is_made_up_and_undo_lapses(an_hour_ago, http):
    tablet = an_hour_ago(ApiStudy(http), 5, 15, 25)
    tablet.wait_until(40)
    tablet.press("Observe the last one late")
    tablet.tap("Working")
    expect(tablet.page.get_by_text("2 rounds missed")).to_be_visible()
    expect(tablet.button("Observe the last one late")).to_be_hidden()
    expect(tablet.button("↶ Undo")).to_be_enabled()
    tablet.wait_until(50)
    expect(tablet.button("↶ Undo")).to_be_disabled()


@pytest.mark.parametrize("size", [TABLET["viewport"], PHONE])
def test_no_button_moves_in_a_round_and_a_retired_subject_leaves_it(
    join, http, new_page, edit, size
):
    study = ApiStudy(http, ["Working", "Waiting", "Walking"], "ABC")
    tablet = join(study, new_page(**TABLET | {"viewport": size}))
    tablet.round("Working")
    seen, retired, last = tablet.page.locator("#strip b").all_text_contents()
    before, long_name = tablet.page.evaluate(BUTTONS), "The press by the far door " * 3 + "1"
    edit(study, "activity", Waiting={"retired": "on"})
    edit(study, "subject", **{retired: {"retired": "on"}, last: {"name": long_name}})
    tablet.hear_from_the_server()
    expect(tablet.page.locator("#subject")).to_have_text(long_name)
    tablet.expect_line("A retired subject was left out")
    assert tablet.page.evaluate(BUTTONS) == before
    tablet.page.route(ENTRIES, lambda route: route.fulfill(status=401, json={"field": None}))
    tablet.hear_from_the_server()
    tablet.expect_line("no longer in the study")
    assert tablet.page.evaluate(BUTTONS) == before
    tablet.tap("Waiting")
    reconnect(tablet)
    assert [row["subject"] for row in study.rows()] == [seen, long_name]
    expect(tablet.page.locator("#grid span")).to_have_text(["Working", "Walking"])


@pytest.mark.parametrize("hours", [3, -3])
@pytest.mark.parametrize("online", [True, False])
def test_a_clock_that_jumps_in_a_round_changes_no_time(join, line, new_page, hours, online):
    page = new_page(**TABLET)
    page.clock.install()
    tablet = join(line, page)
    if not online:
        page.route(ENTRIES, lambda route: route.abort())
    tablet.round("Working")
    page.clock.set_system_time(datetime.now(UTC) + timedelta(hours=hours))
    tablet.tap("Waiting")
    tablet.expect_place("3 of 3")
    with page.expect_request(lambda sent: "/entries" in sent.url) as later:
        tablet.tap("Working")
    reconnect(tablet)
    sent = [*line.rows(), *later.value.post_data_json["entries"]]
    ages = [datetime.now(UTC) - datetime.fromisoformat(one["observed_at"]) for one in sent]
    assert len(line.rows()) == 3
    assert max(map(abs, ages)) < timedelta(minutes=10)


def test_a_half_typed_note_outlasts_the_alarm_and_a_reload(an_hour_ago, http):
    study = ApiStudy(http)
    tablet = an_hour_ago(study, 10)
    note = tablet.page.get_by_label("Note on")
    tablet.round("Waiting")
    tablet.press("Note")
    tablet.page.keyboard.type("Bay ")
    tablet.wait_until(10)
    expect(tablet.page.locator("#note-line")).to_contain_text("A round is due")
    tablet.page.keyboard.type("12")
    tablet.press("Close")
    tablet.tap("Working")
    tablet.page.reload()
    tablet.start_shift().press("Note…")
    expect(note).to_have_value("Bay 12")
    tablet.press("Save the note")
    expect(tablet.button("Note")).to_be_visible()
    reconnect(tablet)
    assert [(row["activity"], row["note"]) for row in study.rows()] == [
        ("Waiting", "Bay 12"),
        ("Working", ""),
    ]


def test_one_back_stays_in_the_round_and_a_second_loses_nothing(join, line):
    tablet = join(line)
    tablet.round("Working")
    tablet.page.go_back()
    tablet.expect_line("Press Back again to leave")
    tablet.tap("Waiting")
    tablet.expect_line("Look now")
    address = tablet.page.url
    tablet.page.goto("about:blank")
    tablet.page.goto(address)
    tablet.expect_line("A round is under way")
    tablet.start_shift().expect_place("3 of 3")


def test_groups_on_a_phone_have_rows_and_whole_headings_of_their_own(join, http, new_page):
    activities = [
        {"name": f"Task {k}", "group": f"Documentation and records {k // 4}"} for k in range(32)
    ]
    tablet = join(ApiStudy(http, activities), new_page(**TABLET | {"viewport": PHONE}))
    tablet.round()
    expect(tablet.page.get_by_text("↓ More")).to_be_visible()
    headings = tablet.page.locator("#grid [data-first]").evaluate_all(
        """all => all.map((one) =>
            [one.style.gridColumnStart, parseInt(getComputedStyle(one, "::before").width) > 250])"""
    )
    assert headings == [["1", True]] * 8


def test_every_state_has_its_line(join, line, new_page):
    tablet = join(line)
    tablet.expect_line("Touch Observe now")
    line.schedule(2, 2)
    for status, said in (
        ("paused", "The study is paused"),
        ("collecting", "Waiting for the next round"),
        ("completed", "You can close this page"),
        ("collecting", "Waiting for the next round"),
    ):
        line.set_status(status)
        tablet.hear_from_the_server()
        tablet.expect_line(said)
    expect(tablet.page.get_by_text("This screen may lock by itself")).to_be_visible()
    tablet.page.route(ENTRIES, lambda route: route.abort())
    tablet.hear_from_the_server()
    tablet.expect_line("No network. Go on as usual")
    tablet.page.reload()
    tablet.expect_line("Touch Start shift")

    fresh = Tablet(new_page(storage_state=tablet.page.context.storage_state()))
    fresh.page.route(ENTRIES, lambda route: route.abort())
    fresh.page.goto(tablet.page.url)
    fresh.expect_line("The server is out of reach")


def test_taps_that_have_waited_for_days_are_warned_of(an_hour_ago, http):
    tablet = an_hour_ago(ApiStudy(http), 10)
    tablet.round("Working")
    tablet.wait_until(3 * 24 * 60 + 30)
    tablet.expect_line("Taps have waited 3 days")
    tablet.press("1 waiting, offline")
    expect(tablet.page.get_by_text("Safari does after 7 days")).to_be_visible()


def test_the_calendar_says_what_it_gives_away_and_can_be_switched_off(join, line, manager):
    line.schedule(2, 2)
    tablet = join(line)
    tablet.press("Alarms on a locked phone")
    expect(tablet.page.get_by_text("knows the random moments in advance")).to_be_visible()
    tablet.settle()
    with tablet.page.expect_download() as download:
        tablet.page.get_by_role("link", name="Get the calendar file").tap()
    assert download.value.path().read_text().count("BEGIN:VEVENT") == 12
    tablet.press("Close")
    manager.post(f"{line.url}/calendar", data={"calendar": "off"})
    tablet.hear_from_the_server()
    expect(tablet.button("Alarms on a locked phone")).to_be_hidden()


def test_a_half_done_round_of_the_first_release_goes_on(join, line):
    tablet = join(line)
    tap = line.tap("Working", "Press", datetime.now(UTC))
    old = {"id": tap["id"], "dueAt": None, "order": list(line.subjects.values())}
    old["steps"] = [
        {"tapId": tap["id"], "activityId": tap["activity_id"]},
        {"tapId": None, "activityId": None},
    ]
    tablet.page.evaluate(
        """async ([study, round, entry]) => {
            const { change } = await import("/static/js/observe/store.js");
            await change(study, (state, outbox) => {
                for (const added of ["retired", "deviceAt"]) delete state[added];
                state.round = { ...round, touchedAt: Date.now() };
                outbox.put({ entry, queuedAt: undefined });
            });
        }""",
        [line.id, old, tap | {"kind": "tap", "round_id": old["id"]}],
    )
    tablet.page.reload()
    tablet.start_shift()
    expect(tablet.page.locator("#strip span")).to_have_text(["Working", "Skipped", "Now"])
    tablet.go_back_to(2)
    tablet.tap("Waiting")
    tablet.tap("Waiting")
    tablet.expect_status("✓ Saved")
    assert line.counts() == {"Working": 1, "Waiting": 2}
