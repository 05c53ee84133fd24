import pytest
from playwright.sync_api import expect

from tests.api.test_crew_runs import MEMBERS, run_of
from tests.support.browser import TABLET, Tablet, on_lan
from tests.support.hand import Hand
from tests.support.site import ApiStudy


@pytest.fixture
def crew(http):
    return ApiStudy(http, ("Laying", "Waiting"), ("Mason", "Helper"), kind="crew")


@pytest.fixture
def ready(new_page, shared_server):
    """A tablet that has joined, and has chosen a look every five minutes."""

    def joined(study, **options):
        page = new_page(**TABLET | options)
        page.goto(f"{on_lan(shared_server)}/join/{shared_server.link(study)}")
        page.locator("[name=name]").fill("Observer A")
        page.keyboard.press("Enter")
        page.locator("[name=interval]").last.check()
        expect(page.locator("#begin")).to_be_enabled()
        return Tablet(page)

    return joined


def touch(tablet, selector, text=""):
    tablet.settle()
    tablet.page.locator(selector, has_text=text).first.click()
    tablet.settle()


def recorded(tablet, study):
    tablet.settle()
    tablet.expect_status("✓ Saved")
    return sorted((row["subject"], row["activity"]) for row in study.rows())


def test_a_run_goes_on_offline_and_records_only_what_is_touched(crew, ready):
    tablet = ready(crew)
    page = tablet.page
    page.context.set_offline(True)
    tablet.press("Start a run")
    mason, helper = page.locator("#crew button").nth(0), page.locator("#crew button").nth(1)

    def tap(activity, member):
        tablet.press(activity)
        expect(member).to_contain_text(f"✓ {activity}")

    def begin_earlier(looks):
        page.evaluate(
            """async ([study, looks]) => {
              const { change } = await import("/static/js/observe/store.js");
              await change(study, ({ run }) => (run.startedAt -= looks * run.interval));
              new BroadcastChannel(`snapread-${study}`).postMessage("changed");
            }""",
            [crew.id, looks],
        )

    expect(page.locator("#same")).to_be_disabled()
    tap("Laying", mason)
    tap("Waiting", helper)
    begin_earlier(2)
    expect(page.locator("#look")).to_have_text("Look 3")
    touch(tablet, "#crew button", "Helper")
    tap("Laying", helper)
    touch(tablet, "#same")
    expect(mason).to_contain_text("✓ Laying")
    touch(tablet, "#undo")
    expect(mason).to_contain_text("Before: Laying")
    expect(page.locator("#saved")).to_contain_text("5 waiting")
    page.context.set_offline(False)
    expect(page.locator("#saved")).to_have_text("✓ Saved")
    rows = crew.rows()
    assert sorted((row["subject"], row["activity"]) for row in rows) == [
        ("Helper", "Laying"),
        ("Helper", "Waiting"),
        ("Mason", "Laying"),
    ]
    assert len({row["run_id"] for row in rows}) == 1


def test_a_bounce_invents_no_look_and_a_glove_that_slides_loses_none(crew, ready):
    tablet = ready(crew)
    hand = Hand(tablet)
    start = hand.aim("Start a run")
    hand.bounce(start, 150)
    assert recorded(tablet, crew) == []
    laying, waiting = hand.aim("Laying"), hand.aim("Waiting")
    hand.tap(laying, slide=(0, 25))
    hand.tap(waiting, after=40)
    assert recorded(tablet, crew) == [("Mason", "Laying")]


def test_undoing_a_mend_brings_back_the_look_that_it_replaced(crew, ready):
    tablet = ready(crew)
    for name in ("Start a run", "Laying"):
        tablet.press(name)
    touch(tablet, "#crew button", "Mason")
    tablet.press("Waiting")
    assert recorded(tablet, crew) == [("Mason", "Waiting")]
    touch(tablet, "#undo")
    expect(tablet.page.locator("#crew button").first).to_contain_text("✓ Laying")
    assert recorded(tablet, crew) == [("Mason", "Laying")]
    touch(tablet, "#undo")
    assert recorded(tablet, crew) == []


def test_a_pause_takes_the_buttons_away_until_the_study_resumes(crew, ready):
    tablet = ready(crew)
    tablet.press("Start a run")
    for status, check in (("paused", "to_be_disabled"), ("collecting", "to_be_enabled")):
        crew.set_status(status)
        tablet.hear_from_the_server()
        getattr(expect(tablet.button("Laying")), check)()


@pytest.mark.parametrize(("locale", "width"), [("de", 390), ("es", 360)])
def test_a_phone_cuts_off_no_name_of_a_large_crew(http, ready, locale, width):
    names = "Materialtransport", "Arbeitsbesprechung", "Nacharbeiten", "Mauern", "Warten"
    crew = ApiStudy(http, names, [f"Betonbauer {k + 1}" for k in range(10)], kind="crew")
    tablet = ready(crew, locale=locale, viewport={"width": width, "height": 700})
    touch(tablet, "#begin")
    for name in names[:2]:
        touch(tablet, "#doing button", name)
    assert not tablet.page.evaluate(
        """() => [...document.querySelectorAll("#crew b, #doing button, footer button")]
          .filter((one) => {
            const text = document.createRange();
            text.selectNodeContents(one);
            const [own, box] = [text, one.closest("button")].map((x) => x.getBoundingClientRect());
            const broken = !one.textContent.includes(" ") && text.getClientRects().length > 1;
            return broken || own.top < box.top || own.left < box.left || own.right > box.right;
          }).map((one) => one.textContent)"""
    )


def test_a_manager_voids_a_run_and_restores_it(laptop, http):
    crew = ApiStudy(http, ("Working", "Waiting"), MEMBERS, kind="crew")
    crew.send(run_of(crew, 2) + run_of(crew, 8, day=1))
    laptop.on("dialog", lambda question: question.accept())
    laptop.goto(f"{crew.url}/runs")
    laptop.get_by_role("button", name="Void this run").click()
    expect(laptop.locator("#void-runs")).to_contain_text("10 observations")
    assert crew.counts() == {"Working": 2, "Waiting": 8}
    laptop.get_by_role("button", name="Restore").click()
    expect(laptop.locator("#all-runs")).to_be_visible()
    assert crew.counts() == {"Working": 10, "Waiting": 10}
