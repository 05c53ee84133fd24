from playwright.sync_api import expect

from tests.api.test_crew_runs import MEMBERS, run_of
from tests.support.browser import TABLET, on_lan
from tests.support.site import ApiStudy


def test_a_run_goes_on_offline_and_records_only_what_is_touched(http, new_page, shared_server):
    crew = ApiStudy(http, ("Laying", "Waiting"), ("Mason", "Helper"), kind="crew")
    page = new_page(**TABLET)
    page.goto(f"{on_lan(shared_server)}/join/{shared_server.link(crew)}")
    page.get_by_label("Your name").fill("Observer A")
    page.get_by_role("button", name="Join").click()
    page.get_by_label("5 min").check()
    page.context.set_offline(True)
    page.get_by_role("button", name="Start a run").click()
    mason, helper = page.locator("#crew button").nth(0), page.locator("#crew button").nth(1)

    def tap(activity, member):
        page.locator("#doing").get_by_text(activity).click()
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
    helper.click()
    tap("Laying", helper)
    page.locator("#same").click()
    expect(mason).to_contain_text("✓ Laying")
    page.locator("#undo").click()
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
