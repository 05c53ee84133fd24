"""Faults that are reported of iPadOS, brought about in Chromium."""

import pytest

from tests.support.browser import TABLET

pytestmark = pytest.mark.slow

ADD_ONE = """async () => {
    const { change, read } = await import("/static/js/observe/store.js");
    await change(1, (state, outbox) => {
        state.count = (state.count ?? 0) + 1;
        outbox.put({ entry: { kind: "tap", id: String(state.count) } });
    });
    const { state, outbox } = await read(1);
    return [state.count, outbox.map((one) => one.entry.id)];
}"""
NO_PATIENCE = """
    const wait = setTimeout;
    window.setTimeout = (act) => { window.setTimeout = wait; return wait(act, 300); };
"""
ONCE = """
    const real = IDBDatabase.prototype.transaction;
    IDBDatabase.prototype.transaction = function (...given) {
        IDBDatabase.prototype.transaction = real;
        %s
    };
"""
FAULTS = {
    "closed": ONCE % "this.close(); return real.apply(this, given);",
    "aborted": ONCE
    % "const one = real.apply(this, given); queueMicrotask(() => one.abort()); return one;",
    "stored but never answered": NO_PATIENCE
    + ONCE % "return Object.defineProperty(real.apply(this, given), 'oncomplete', { set() {} });",
    "stored but answered with an error": ONCE
    % """const one = real.apply(this, given);
        one.addEventListener("complete", () => one.onabort());
        return Object.defineProperty(one, "oncomplete", { set() {} });""",
}


@pytest.fixture
def page(new_page, shared_server):
    """In a secure context, with nothing of the Observe screen running."""
    opened = new_page(**TABLET)
    opened.goto(f"{shared_server.url}/join")
    return opened


@pytest.mark.parametrize("fault", FAULTS)
def test_an_action_is_applied_once_when_the_storage_fails_once(page, fault):
    assert page.evaluate(ADD_ONE) == [1, ["1"]]
    page.evaluate(f"() => {{ {FAULTS[fault]} }}")
    assert page.evaluate(ADD_ONE) == [2, ["1", "2"]]


def test_storage_that_hangs_while_opening_is_opened_again(page):
    hang = "indexedDB.open = () => { delete indexedDB.open; return {}; };"
    page.evaluate(f"() => {{ {NO_PATIENCE} {hang} }}")
    assert page.evaluate(ADD_ONE) == [1, ["1"]]


def test_an_action_is_refused_while_the_storage_stays_lost(page):
    page.evaluate("() => { indexedDB.open = () => { throw new Error('Connection lost'); }; }")
    with pytest.raises(Exception, match="Connection lost"):
        page.evaluate(ADD_ONE)
    page.evaluate("delete indexedDB.open")
    assert page.evaluate(ADD_ONE) == [1, ["1"]]


def test_an_entry_keeps_the_time_at_which_it_began_to_wait(page):
    page.evaluate("() => { Date.now = () => 1000; }")
    page.evaluate(ADD_ONE)
    assert page.evaluate("""async () => {
        const { change, read } = await import("/static/js/observe/store.js");
        Date.now = () => 2000;
        const [one] = (await read(1)).outbox;
        await change(1, (_, outbox) => outbox.put({ ...one, refusal: "No." }));
        return (await read(1)).outbox.map((one) => one.queuedAt);
    }""") == [1000]


def test_storage_is_persistent_only_if_the_browser_says_so(page):
    ask = "async () => (await import('/static/js/observe/store.js')).isPersistent()"
    page.evaluate("() => { navigator.storage.persisted = async () => true; }")
    assert page.evaluate(ask) is True
    page.evaluate("delete Navigator.prototype.storage")
    assert page.evaluate(ask) is False


def arm(page):
    page.evaluate("async () => { window.alarm = await import('/static/js/observe/alarm.js'); }")
    page.locator("h1").tap()
    page.evaluate("alarm.arm()")


def test_audio_whose_time_stands_still_is_silenced_until_the_next_touch(page):
    page.evaluate("""() => {
        window.made = [];
        window.AudioContext = class extends AudioContext {
            constructor() { super(); made.push(this); }
        };
    }""")
    arm(page)
    page.wait_for_function("() => !alarm.isSilenced()")
    page.evaluate("() => { Object.defineProperty(made[0], 'currentTime', { value: 7 }); }")
    page.wait_for_function("() => alarm.isSilenced() && made[0].state === 'running'")
    page.locator("h1").tap()
    page.wait_for_function("() => !alarm.isSilenced() && made.at(-1).currentTime > 0")
    assert page.evaluate("made.length") > 1


def test_the_wake_lock_is_held_from_its_grant_to_its_release(page):
    page.evaluate("() => { navigator.wakeLock.request = () => Promise.reject(new Error('No')); }")
    arm(page)
    assert page.evaluate("alarm.wakeLockHeld()") is False
    grant = "navigator.wakeLock.request = async () => (window.lock = { released: false });"
    page.evaluate(f"() => {{ {grant} }}")
    page.locator("h1").tap()
    page.wait_for_function("() => alarm.wakeLockHeld()")
    page.evaluate("lock.released = true")
    assert page.evaluate("alarm.wakeLockHeld()") is False
