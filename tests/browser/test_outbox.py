"""No tap is lost or counted twice, on a host name that is not a secure context."""

import json
import random
from base64 import b64encode
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from uuid import uuid4

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from playwright.sync_api import expect

from app.access import certificate_authority
from tests.support.browser import TABLET, Tablet, on_lan
from tests.support.server import Server, wait_for
from tests.support.site import ApiStudy

ENTRIES = "**/entries"
HAS_OFFLINE_COPY = "navigator.serviceWorker.controller && caches.match(location.href).then(Boolean)"
TWENTY = [f"Station {k}" for k in range(20)]


def two_hundred_taps(tablet):
    for _ in range(10):
        tablet.press("Observe now")
        expect(tablet.page.locator("#round")).to_be_visible()
        # As fast as keys come, without waiting for the screen.
        tablet.page.keyboard.type("1112" * 5)
        expect(tablet.page.locator("#idle")).to_be_visible()


@pytest.mark.slow
def test_200_taps_survive_a_stopped_server_and_a_closed_browser(
    server, playwright, launch_options, join, tmp_path
):
    study = ApiStudy(server.client(server.account()[1]), subjects=TWENTY)

    def open_browser():
        return playwright.chromium.launch_persistent_context(
            tmp_path / "profile", **launch_options, **TABLET
        )

    with open_browser() as context:
        tablet = join(study, context.new_page(), server)
        assert not tablet.page.evaluate("isSecureContext")
        server.kill()
        two_hundred_taps(tablet)
        tablet.expect_status("200 waiting, offline")
    server.start()
    with open_browser() as context:
        page = context.new_page()
        page.goto(f"{on_lan(server)}/observe/{study.id}")
        expect(page.locator("#progress")).to_contain_text("200 of about")
        Tablet(page).expect_status("✓ Saved")
    assert study.counts() == {"Working": 150, "Waiting": 50}


def test_200_taps_count_once_when_replies_are_dropped_at_random(join, http, shared_server):
    study, chance, dropped = ApiStudy(http, subjects=TWENTY), random.Random(3), []
    tablet = join(study)

    def drop_some_replies(route):
        sent = route.request
        url = f"{shared_server.url}/observe/{study.id}/entries"
        reply = route.fetch(url=url, headers=sent.all_headers())
        if sent.post_data_json["entries"] and (not dropped or chance.random() < 0.4):
            dropped.append(reply.json()["results"])
            route.abort()
        else:
            route.fulfill(response=reply)

    tablet.page.route(ENTRIES, drop_some_replies)
    two_hundred_taps(tablet)
    tablet.expect_status("✓ Saved")
    tablet.page.unroute_all(behavior="ignoreErrors")
    assert dropped[0][0]["status"] == "recorded"
    assert study.counts() == {"Working": 150, "Waiting": 50}


def test_undo_and_notes_work_offline_and_sync_with_no_reload(join, line):
    tablet = join(line)
    tablet.page.context.set_offline(True)
    tablet.round("Working", "Working")
    tablet.press("↶ Undo")
    expect(tablet.page.locator("#place")).to_contain_text("2 of 3")
    tablet.tap("Waiting")
    tablet.press("Note")
    tablet.page.get_by_label("Note on").fill("No parts")
    tablet.press("Save the note")
    tablet.tap("Skip")
    tablet.expect_status("6 waiting, offline")
    tablet.page.context.set_offline(False)
    tablet.expect_status("✓ Saved")
    assert [(row["activity"], row["note"]) for row in line.rows()] == [
        ("Working", ""),
        ("Waiting", "No parts"),
    ]


@pytest.mark.parametrize(
    "body", ["<h1>Welcome to the hotel</h1>", '{"results": [{"status": "recorded"}]}']
)
def test_a_captive_portals_200_is_no_acknowledgement(join, line, body):
    tablet = join(line)
    tablet.page.route(ENTRIES, lambda route: route.fulfill(status=200, body=body))
    tablet.round("Working")
    tablet.expect_status("1 waiting, offline")
    tablet.page.unroute_all()
    tablet.expect_status("✓ Saved")
    assert line.summary()["n"] == 1


def test_two_tabs_share_one_round_and_one_outbox(join, line):
    first = join(line)
    second = Tablet(first.page.context.new_page())
    second.page.goto(first.page.url)
    second.start_shift()
    first.round("Working")
    expect(second.page.locator("#place")).to_contain_text("2 of 3")
    second.tap("Waiting")
    expect(first.page.locator("#place")).to_contain_text("3 of 3")
    first.tap("Working")
    expect(first.page.locator("#progress")).to_contain_text("3 of about")
    assert sorted(row["subject"] for row in line.rows("all-observations")) == [
        "Lathe",
        "Press",
        "Saw",
    ]


def test_an_outbox_of_the_first_release_is_sent_and_a_refused_tap_stays_in_view(
    new_page, join, line, shared_server
):
    page = new_page(**TABLET)
    page.goto(f"{on_lan(shared_server)}/join")
    taps = [
        line.tap("Working") | {"activity_id": 10**9},
        line.tap("Waiting", "Saw", round_id=str(uuid4())),
    ]
    page.evaluate(
        """waiting => new Promise((done) => {
            const request = indexedDB.open("snapread", 1);
            request.onupgradeneeded = () => {
                request.result.createObjectStore("states");
                const numbered = {keyPath: "seq", autoIncrement: true};
                const outbox = request.result.createObjectStore("outbox", numbered);
                outbox.createIndex("study", "study");
                waiting.forEach((one) => outbox.add(one));
            };
            request.onsuccess = () => done(request.result.close());
        })""",
        [{"study": line.id, "entry": tap | {"kind": "tap", "observer": "Earlier"}} for tap in taps],
    )
    tablet = join(line, page)
    tablet.press("1 refused")
    expect(page.get_by_text("This activity does not belong to the study.")).to_be_visible()
    assert [(row["activity"], row["observer"]) for row in line.rows()] == [("Waiting", "Earlier")]


def test_a_device_that_cannot_store_says_so_and_does_not_move_on(join, line):
    tablet = join(line)
    tablet.round()
    tablet.page.evaluate("""() => {
        const full = new DOMException("Full", "QuotaExceededError");
        IDBObjectStore.prototype.put = () => { throw full };
    }""")
    before = tablet.button("Working").bounding_box()
    tablet.press("Working")
    expect(tablet.page.get_by_text("This device cannot store taps")).to_be_visible()
    expect(tablet.page.locator("#place")).to_contain_text("1 of 3")
    tablet.expect_status("Not saving")
    assert tablet.button("Working").bounding_box() == before
    tablet.press("Reload")
    tablet.start_shift().tap("Working")
    expect(tablet.page.locator("#progress")).to_contain_text("1 of about")


def test_a_revoked_device_keeps_its_taps_saves_them_and_can_join_again(join, line, laptop):
    tablet = join(line)
    laptop.goto(f"{line.url}/observers")
    laptop.on("dialog", lambda question: question.accept())
    laptop.get_by_text("Observer A: all subjects").click()
    laptop.get_by_role("button", name="Revoke this device").click()
    expect(laptop.get_by_text("Nobody has joined yet")).to_be_visible()
    tablet.round("Working", "Waiting")
    expect(tablet.page.get_by_text("This device is no longer in the study")).to_be_visible()
    tablet.page.reload()
    with tablet.page.expect_download() as download:
        tablet.press("Save them as a file")

    laptop.goto(f"{line.url}/files")
    laptop.get_by_label("The file that the tablet saved").set_input_files(download.value.path())
    laptop.get_by_role("button", name="Import the taps").click()
    expect(laptop.get_by_text("Imported 2 entries")).to_be_visible()
    join(line, tablet.page).expect_status("✓ Saved")
    assert line.counts() == {"Working": 0, "Waiting": 0}
    laptop.goto(line.url)
    laptop.get_by_role("button", name="Accept").click()
    expect(laptop.get_by_role("button", name="Accept")).to_be_hidden()
    assert line.counts() == {"Working": 1, "Waiting": 1}


def test_a_wrong_clock_is_corrected_and_a_resend_stays_the_same(new_page, join, line):
    page, sent = new_page(**TABLET), []
    page.clock.set_system_time(datetime.now(UTC) - timedelta(days=900))
    tablet = join(line, page)
    page.route(
        ENTRIES, lambda route: (sent.append(route.request.post_data_json["entries"]), route.abort())
    )
    tablet.round("Working")
    tablet.expect_status("1 waiting, offline")
    page.wait_for_event("requestfailed", lambda request: request.post_data_json["entries"])
    page.clock.set_system_time(datetime.now(UTC) + timedelta(days=5))
    with page.expect_request(lambda request: "/entries" in request.url) as resend:
        page.unroute_all(behavior="wait")
    tablet.expect_status("✓ Saved")
    assert resend.value.post_data_json["entries"] == sent[-1]
    assert abs(
        datetime.fromisoformat(line.rows()[0]["observed_at"]) - datetime.now(UTC)
    ) < timedelta(minutes=10)


def test_an_anonymous_round_leaves_the_device_whole_and_its_file_names_nobody(join, http):
    study = ApiStudy(http, subjects=["Press", "Lathe", "Saw"], anonymous=True)
    tablet = join(study)
    with tablet.page.expect_response(
        lambda reply: '"waiting":2' in (reply.request.post_data or "")
    ):
        tablet.round("Working", "Waiting")
    assert study.summary()["n"] == 0
    tablet.press("2 waiting")
    with tablet.page.expect_download() as download:
        tablet.press("Save them as a file")
    entries = json.loads(download.value.path().read_text())["entries"]
    assert len({(one["subject_id"], one["observed_at"]) for one in entries}) == 1
    tablet.press("Close")
    tablet.tap("Working")
    expect(tablet.page.locator("#progress")).to_contain_text("3 of about")


@pytest.mark.slow
def test_on_https_it_installs_keeps_the_screen_awake_and_reloads_offline(
    playwright, launch_options, tmp_path
):
    own = certificate_authority.server_certificate(tmp_path / "certificates", ["127.0.0.1"])
    with Server(f"sqlite:///{tmp_path}/a.db", tmp_path, "--https", "--certificate", own) as server:
        study = ApiStudy(server.client(server.account()[1]))
        # Chromium is told to trust exactly this server's key.
        certificate = x509.load_pem_x509_certificate(own.read_bytes())
        key = certificate.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
        trust = f"--ignore-certificate-errors-spki-list={b64encode(sha256(key).digest()).decode()}"
        options = launch_options | {"args": [*launch_options["args"], trust]}
        with playwright.chromium.launch_persistent_context(
            tmp_path / "profile", **options
        ) as context:
            page = context.new_page()
            page.add_init_script(
                "WakeLock.prototype.request = async (kind) => (window.awake = kind)"
            )
            tablet = Tablet(page).join(f"{server.url}/join/{server.link(study)}")
            assert page.evaluate("[isSecureContext, awake]") == [True, "screen"]
            assert (
                context.new_cdp_session(page).send("Page.getInstallabilityErrors")[
                    "installabilityErrors"
                ]
                == []
            )
            wait_for(lambda: page.evaluate(HAS_OFFLINE_COPY))
            server.kill()
            tablet.round("Working")
            page.reload()
            tablet.start_shift().round("Waiting")
            tablet.expect_status("2 waiting, offline")
            # A new service worker and a new copy, as after an update.
            page.evaluate("async () => (await navigator.serviceWorker.ready).unregister()")
            page.evaluate("caches.delete('snapread')")
            server.start()
            page.reload()
            expect(page.locator("#progress")).to_contain_text("2 of about")
