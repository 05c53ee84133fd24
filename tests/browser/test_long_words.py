"""Every screen on a phone, in a pseudo-language whose words are a third longer."""

import re

import pytest

from tests.support import pseudo
from tests.support.browser import PHONE, Tablet, sign_in
from tests.support.filled_site import filled_site

# Words that stick out of their control or card, unless something between them scrolls.
BROKEN = """() => {
  const found = [], range = new Range();
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const scrolls = (box) => {
    const style = getComputedStyle(box);
    return style.overflowX === "auto" || style.textOverflow === "ellipsis";
  };
  while (texts.nextNode()) {
    const text = texts.currentNode, parent = text.parentElement;
    if (!text.data.trim() || parent.closest(".visually-hidden, .skip, svg")) continue;
    if (!parent.checkVisibility({ visibilityProperty: true })) continue;
    let box = parent;
    while (!scrolls(box) && !box.matches("button, .button, .field, td, th, .card, body"))
      box = box.parentElement;
    range.selectNodeContents(text);
    const words = range.getBoundingClientRect(), frame = box.getBoundingClientRect();
    const beyond = Math.max(words.right - frame.right, frame.left - words.left);
    if (words.width && !scrolls(box) && beyond > 1)
      found.push(`${box.localName}.${box.className}: ${text.data.trim().slice(0, 40)}`);
  }
  if (document.documentElement.scrollWidth > innerWidth) found.push("the page scrolls sideways");
  return found;
}"""


@pytest.mark.slow
def test_long_words_break_no_layout_on_a_phone(new_page, tmp_path):
    page = new_page(viewport=PHONE, locale=pseudo.CODE, ignore_https_errors=True)
    # A chart is a picture that scales, and is slow to draw.
    page.route(re.compile(r"/(studies|wall|planner)/.*\.svg"), lambda route: route.abort())
    broken = {}

    def look():
        page.evaluate("document.querySelectorAll('details').forEach((one) => (one.open = true))")
        if found := page.evaluate(BROKEN):
            broken[page.url] = found

    with filled_site(tmp_path) as site:
        origin, entrances = site.server.url, site.entrances()
        sign_in(page.context, origin, site.manager.secret)
        # The study in trouble shows the most. Of the others, only the dashboards differ much.
        others = re.compile(rf"/studies/(?!{site.troubled.id}/)\d+/(?!compare)")
        for url in (*entrances, *(one for one in site.screens if not others.match(one))):
            page.goto(origin + url)
            look()
        page.goto(origin + next(url for url in entrances if re.match("/join/[0-9a-f]", url)))
        page.locator("[name=name]").fill("Ия")
        tablet = Tablet(page)
        for button in ("Join", "Start shift"):
            tablet.press(pseudo.translate(button))
        page.locator("#round").wait_for()
        look()
    assert not broken, "\n".join(f"{url}: {found}" for url, found in broken.items())
