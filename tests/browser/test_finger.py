"""The Observe screen under real touches: bounces, slides and resting fingers."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, TABLET
from tests.support.hand import Hand
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow

SIX = [f"Station {k}" for k in range(6)]


def recorded(tablet, study):
    tablet.settle()
    tablet.expect_status("✓ Saved")
    return [row["activity"] for row in study.rows()]


def test_a_bounce_records_nothing_and_a_tap_400_ms_later_does(join, http):
    study = ApiStudy(http, subjects=[*SIX, *"ABCDE"])
    tablet = join(study)
    tablet.round()
    hand = Hand(tablet)
    for gap in (20, 100, 190):
        hand.bounce(hand.aim("Working"), gap)
    point = hand.aim("Working")
    hand.tap(point, held=600)
    hand.tap(point, after=60)
    point = hand.aim("Waiting")
    hand.devtools.send("Emulation.setCPUThrottlingRate", {"rate": 4})
    for after in (0, 350, 350):
        hand.tap(point, after)
    hand.devtools.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    tablet.expect_place("8 of 11")
    assert recorded(tablet, study) == ["Working"] * 4 + ["Waiting"] * 3


def test_a_bounce_does_nothing_to_whatever_appears_beneath(join, http):
    study = ApiStudy(http, [{"name": f"Task {k}", "rated": True} for k in range(12)], SIX)
    tablet = join(study)
    tablet.page.reload()
    tablet.page.evaluate("""() => {
        window.clicks = 0;
        onclick = ({ target }) => { clicks += Boolean(target.closest("button")) };
    }""")
    hand = Hand(tablet)
    steps = ("Start shift", "Observe now", "Task 4", "100", "Task 7", "80", *["↶ Undo"] * 2)
    for count, name in enumerate((*steps, "Skip", "Definitions", "Close", "End round"), 1):
        hand.bounce(hand.aim(name))
        assert tablet.page.evaluate("clicks") == count, name
    assert recorded(tablet, study) == ["Task 4"]
    assert study.rows()[0]["rating"] == "100"


def test_a_touch_as_a_round_falls_due_records_nothing(an_hour_ago, line):
    tablet = an_hour_ago(line, 10)
    hand, clock = Hand(tablet), tablet.page.clock
    tablet.settle()
    clock.pause_at(tablet.start.timestamp() + 12 * 60)
    expect(tablet.page.locator("#round")).to_be_visible()
    tablet.button("Working").tap()
    clock.run_for(300)
    hand.tap(hand.aim("Waiting"))
    tablet.expect_place("2 of 3")
    expect(tablet.page.locator("#last")).to_contain_text("Waiting")


def test_a_tap_counts_with_a_slide_or_a_resting_thumb_and_a_scroll_does_not(join, http, new_page):
    study = ApiStudy(http, [f"Task {k}" for k in range(32)], SIX)
    tablet = join(study, new_page(**TABLET | {"viewport": PHONE}))
    tablet.round()
    hand = Hand(tablet)
    hand.tap(hand.aim("Task 1"), slide=(20, 0))
    hand.tap(hand.aim("Task 4"), slide=(0, -20))
    # The thumb is on a button, which it must not press when it lifts.
    thumb = hand.aim("Task 6") | {"x": 16, "id": 0}
    hand.send("Start", [thumb])
    hand.tap(hand.aim("Task 5"), resting=[thumb])
    hand.tap(hand.aim("Task 7"), resting=[thumb], slide=(14, 14))
    hand.send("End", [], 500)
    hand.tap(hand.aim("Task 10"), slide=(0, -120))
    tablet.page.wait_for_function("() => document.querySelector('.fill').scrollTop > 50")
    assert recorded(tablet, study) == ["Task 1", "Task 4", "Task 5", "Task 7"]


def test_a_double_click_counts_once_and_a_screen_readers_click_counts(join, line):
    tablet = join(line)
    tablet.round()
    hand = Hand(tablet)
    point = hand.aim("Working")
    for step, kind in enumerate(("mousePressed", "mouseReleased") * 2):
        event = {"type": kind, "x": point["x"], "y": point["y"], "button": "left"}
        event |= {"clickCount": 1 + step // 2, "timestamp": hand.at + step * 0.001}
        hand.devtools.send("Input.dispatchMouseEvent", event)
    tablet.expect_place("2 of 3")
    tablet.button("Waiting").evaluate("button => button.click()")
    assert recorded(tablet, line) == ["Working", "Waiting"]


def test_a_held_key_acts_once(join, http):
    study = ApiStudy(http, subjects=SIX)
    tablet = join(study)
    tablet.round()
    tablet.button("Waiting").focus()
    for key in ("1", "Enter", "Space", "1", "Backspace"):
        for _ in range(4):
            tablet.page.keyboard.down(key)
        tablet.page.keyboard.up(key)
    assert recorded(tablet, study) == ["Working", "Waiting", "Waiting"]


def test_one_touch_goes_back_to_a_slip_and_undo_takes_the_change_back(join, http):
    study = ApiStudy(http, subjects=SIX)
    tablet = join(study)
    tablet.round("Working", "Working", "Skip", "Working")
    outcomes = tablet.page.locator("#strip span")
    tablet.go_back_to(1)
    tablet.tap("Waiting")
    expect(outcomes).to_have_text(["Waiting", "Working", "Skipped", "Working", "Now", ""])
    tablet.go_back_to(2)
    tablet.tap("Skip")
    tablet.press("↶ Undo")
    tablet.press("End round")
    expect(tablet.page.locator("#idle")).to_be_visible()
    tablet.go_back_to(3)
    tablet.tap("Waiting")
    expect(tablet.page.locator("#idle")).to_be_visible()
    assert sorted(recorded(tablet, study)) == ["Waiting", "Waiting", "Working", "Working"]
    walked = tablet.page.locator("#strip b").all_text_contents()
    got = {row["subject"]: row["activity"] for row in study.rows()}
    assert [got[name] for name in walked[:4]] == ["Waiting", "Working", "Waiting", "Working"]


@pytest.mark.parametrize("count", [1, 6, 40, 1000])
def test_the_strip_keeps_the_last_subjects_in_reach_on_a_phone(join, http, new_page, count):
    study = ApiStudy(http, subjects=[f"Station {k}" for k in range(count)])
    tablet = join(study, new_page(**TABLET | {"viewport": PHONE}))
    tablet.round()
    assert tablet.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    chips, done = tablet.page.locator("#strip button"), min(count - 1, 8)
    if count == 1:
        expect(chips).to_be_hidden()
        return
    tablet.page.keyboard.type("1" * done)
    tablet.expect_place(f"{done + 1} of")
    for place in range(done - 3, done + 1):
        expect(chips.nth(place)).to_be_in_viewport(ratio=0.7)
        assert min(chips.nth(place).bounding_box()[side] for side in ("width", "height")) >= 56
    tablet.go_back_to(1)


def test_an_anonymous_round_that_is_over_shows_nobodys_activity(join, http):
    tablet = join(ApiStudy(http, subjects="ABC", anonymous=True))
    tablet.round("Working", "Waiting", "Working")
    expect(tablet.page.locator("#strip button")).to_have_count(0)
    expect(tablet.page.locator("#last")).to_have_text("✓ Recorded")
    tablet.press("↶ Undo")
    tablet.expect_line("The last round is open again")
    expect(tablet.page.locator("#strip span")).to_have_text(["Done", "Done", "Now"])
    expect(tablet.page.locator("#last")).to_have_text("✓ Recorded")
