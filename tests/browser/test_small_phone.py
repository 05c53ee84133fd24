"""The Observe screen on the smallest phone, in German, which has the longest words."""

from collections import Counter

import pytest
from playwright.sync_api import expect

from tests.browser.test_questions_and_counts_on_tablet import question, stored
from tests.support.browser import Tablet, on_lan
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow

MACHINES = [f"Spritzgießmaschine Halle Nord mit Entnahmeroboter {number}" for number in (1, 2, 3)]
ACTIVITIES = ["Wertschöpfende Arbeit", "Materialbereitstellung", "Störungsbeseitigung", "Warten"]
FAULTS = """() => {
  const found = [], range = new Range();
  const top = document.querySelector("dialog[open]") ?? document.getElementById("observe");
  const inSight = (one) => one.offsetHeight && one.closest(".stage")?.offsetHeight !== 0;
  const texts = document.createTreeWalker(top, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode;
    if (!inSight(text.parentElement) || text.parentElement.closest("#strip")) continue;
    for (const word of text.data.matchAll(/\\p{L}+/gu)) {
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1)
        found.push(`broken: ${word[0]}`);
    }
  }
  for (const one of top.querySelectorAll("#subject, #line, button:not(#strip *), .fill span"))
    if (one.scrollWidth > one.clientWidth + 1 || one.scrollHeight > one.clientHeight + 2)
      if (inSight(one) && !one.dataset.group) found.push(`cut: ${one.textContent}`);
  for (const one of top.querySelectorAll("button, .fill"))
    if (inSight(one) && Math.min(one.offsetWidth, one.offsetHeight) < (one.elements ? 150 : 44))
      found.push(`small: ${one.textContent}`);
  return found;
}"""


class Phone(Tablet):
    def touch(self, selector, shows):
        self.page.locator(selector).first.wait_for()
        self.settle()
        self.page.locator(selector).first.click()
        self.look(shows)

    def look(self, shows):
        expect(self.page.locator(shows).first).to_be_visible()
        self.settle()
        assert self.page.evaluate(FAULTS) == [], shows


@pytest.fixture
def phone(new_page, shared_server):
    def joined(study):
        page = new_page(viewport={"width": 360, "height": 560}, has_touch=True, locale="de")
        page.goto(f"{on_lan(shared_server)}/join/{shared_server.link(study)}")
        page.locator("[name=name]").fill("A")
        page.keyboard.press("Enter")
        made = Phone(page)
        made.look("#no-reload")
        made.touch("[data-start]", "#idle")
        made.touch("#now", "#round")
        return made

    return joined


def test_names_are_whole_and_undo_asks_before_it_leaves_the_round(phone, http):
    study = ApiStudy(http, [{"name": "Montieren", "rated": True}, *ACTIVITIES], MACHINES)
    it = phone(study)
    assert it.page.locator("#subject").text_content() in MACHINES
    it.touch("#grid button", "#rating")
    it.touch(".paces .primary", "#last:has-text('Leistungsgrad 100')")
    it.touch("#grid >> text=Warten", "#place:has-text('3 von 3')")
    it.touch("#grid >> text=Warten", "#idle")
    it.touch("#now", "#round")
    it.touch("#undo", "#undo-dialog")
    it.page.keyboard.press("Backspace")
    it.touch("#undo-dialog form [data-close]", "#saved:not(.waiting)")
    assert study.counts()["Warten"] == 2
    it.touch("#undo", "#undo-dialog")
    it.touch("#undo-dialog [value=undo]", "#place:has-text('3 von 3')")


def test_a_count_with_a_kept_question_has_room_and_a_grid(phone, http, shared_server):
    trade = question("Gewerk", "Elektriker", "Trockenbauer", "Maler", asked="until_changed")
    study = ApiStudy(http, ACTIVITIES, ["Rohbau"], kind="count", questions=[trade])
    it = phone(study)
    it.touch("#grid >> text=Warten", "#question")
    it.touch("#choices >> text=Maler", "#grid [data-count]")
    it.touch("#as-grid", "[aria-label='Maler: Warten'][data-count='1']")
    cell = "[aria-label='Elektriker: Warten']"
    it.touch(cell, f"{cell}[data-count='1']")
    it.touch("#next", "#saved:not(.waiting)")
    assert stored(shared_server, study) == Counter(
        ("Rohbau", "Warten", one) for one in ("Maler", "Elektriker")
    )


def test_over_plain_http_a_shift_outlasts_a_reload_with_no_network(join, line):
    tablet = join(line)
    page, asked = tablet.page, []
    page.on("dialog", lambda question: (asked.append(question.type), question.accept()))
    tablet.round("Working")
    page.context.set_offline(True)
    tablet.tap("Waiting")
    with page.expect_event("framenavigated", lambda frame: "chrome-error" in frame.url):
        page.evaluate("setTimeout(() => location.reload())")
    assert asked == ["beforeunload"]
    page.context.set_offline(False)
    page.reload()
    tablet.expect_line("Your shift goes on")
    tablet.tap("Waiting")
    tablet.expect_status("✓ Saved")
    assert line.counts() == {"Working": 1, "Waiting": 2}
