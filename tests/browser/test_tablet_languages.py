"""The Observe screen in other languages than English."""

import pytest
from playwright.sync_api import expect

from tests.support import pseudo
from tests.support.browser import PHONE, TABLET, Tablet, on_lan
from tests.support.server import Server, wait_for
from tests.support.site import ApiStudy

pytestmark = pytest.mark.slow

SIZES = (
    {"width": 360, "height": 560},
    PHONE,
    {"width": 844, "height": 390},
    {"width": 768, "height": 1024},
    TABLET["viewport"],
)
# Tries every sentence that the scripts may put into a box of the round's screen.
CUT_OR_MOVED = """async () => {
  const { WORDS, say } = await import("/static/js/observe/words.js");
  const { shrinkToFit } = await import("/static/js/observe/dom.js");
  const boxes = {
    line: Object.keys(WORDS).filter((key) => key.startsWith("line")),
    saved: ["saved", "savedOffline", "waiting", "waitingOffline", "notSaving"],
    refused: ["refused"],
    note: ["note", "noteUnfinished", "reason"],
  };
  const buttons = [...document.querySelectorAll("#round button, footer button")];
  const places = () => JSON.stringify(buttons.map((one) => one.getBoundingClientRect()));
  const isCut = (box) => {
    const text = box.firstChild, range = new Range(), frame = box.getBoundingClientRect();
    return [...text.data.matchAll(/[^\\s-]+/g)].some((word) => {
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      const [part, ...others] = range.getClientRects();
      return others.length || part.left < frame.left || part.right > frame.right
        || part.top < frame.top - 2 || part.bottom > frame.bottom + 2;
    });
  };
  const before = places(), found = [];
  for (const [id, keys] of Object.entries(boxes)) {
    const box = document.getElementById(id);
    box.hidden = false;
    for (const key of keys) {
      box.textContent = say(key, { count: 128 });
      if (id === "line") shrinkToFit(id);
      if (isCut(box) || places() !== before) found.push(box.textContent);
    }
    box.hidden = id === "refused";
  }
  const fixed = document.querySelectorAll(".who button, footer button");
  return [...found, ...[...fixed].filter(isCut).map((one) => one.textContent)];
}"""


def joined(page, origin, secret):
    page.goto(f"{origin}/join/{secret}")
    page.locator("[name=name]").fill("Ana")
    page.locator("form button").click()
    page.wait_for_url("**/observe/*")
    return Tablet(page)


@pytest.mark.parametrize(
    ("locale", "start", "observe"),
    [("de", "Schicht beginnen", "Jetzt beobachten"), ("es", "Empezar turno", "Observar ahora")],
)
def test_no_word_is_cut_or_moves_a_button(new_page, shared_server, line, locale, start, observe):
    page = new_page(**TABLET, locale=locale)
    tablet = joined(page, on_lan(shared_server), shared_server.link(line))
    tablet.press(start)
    tablet.press(observe)
    expect(page.locator("#round")).to_be_visible()
    for size in SIZES:
        page.set_viewport_size(size)
        page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        assert page.evaluate(CUT_OR_MOVED) == [], size


def test_the_menu_changes_the_language_but_never_leaves_the_page_offline(join, line):
    tablet = join(line)
    page = tablet.page
    tablet.press("Language: English")
    page.context.set_offline(True)
    tablet.press("Español")
    expect(page.get_by_text("Changing the language needs the network.")).to_be_visible()
    tablet.press("Close")
    tablet.round("Working", "Working", "Waiting")
    tablet.expect_status("3 waiting, offline")

    page.context.set_offline(False)
    page.route("**/language/**", lambda route: route.fulfill(body='<html lang="es">Hotel Wi-Fi'))
    tablet.press("Language: English")
    tablet.press("Español")
    expect(page.get_by_text("Changing the language needs the network.")).to_be_visible()
    page.unroute("**/language/**")
    tablet.press("Español")
    tablet.expect_line("La alarma está apagada.")
    tablet.expect_status("✓ Guardado")
    assert line.counts() == {"Working": 2, "Waiting": 1}


def test_the_chosen_language_outlasts_a_reload_without_the_network(new_page, server):
    study = ApiStudy(server.client(server.account()[1]), subjects="AB")
    page = new_page(**TABLET, locale="de")
    tablet = joined(page, server.url, server.link(study))

    def wait_for_a_copy_in(code):
        copy = "navigator.serviceWorker.controller && caches.match(location.href)"
        spoken = f"async () => (await ({copy}))?.headers.get('content-language')"
        wait_for(lambda: page.evaluate(spoken) == code)

    wait_for_a_copy_in("de")
    tablet.press("Sprache: Deutsch")
    tablet.press("Español")
    tablet.expect_line("La alarma está apagada.")
    wait_for_a_copy_in("es")
    server.kill()
    page.reload()
    for button in ("Empezar turno", "Observar ahora", "Omitir", "Motivo", "Sin tiempo"):
        tablet.press(button)
    expect(page.locator("#last")).to_contain_text("Omitido (Sin tiempo)")
    server.start()
    tablet.expect_status("✓ Guardado")
    assert [row["reason"] for row in study.rows("visits")] == ["No time"]


def test_a_language_from_one_file_brings_its_own_plurals_and_numbers(new_page, tmp_path):
    with Server(
        f"sqlite:///{tmp_path}/a.db", tmp_path, **pseudo.write_catalogue(tmp_path)
    ) as server:
        study = ApiStudy(server.client(server.account()[1]))
        page = new_page(locale=pseudo.CODE)
        joined(page, server.url, server.link(study))
        said = page.evaluate(
            """import("/static/js/observe/words.js").then(({ say }) =>
                [1, 3, 5, 11, 21, 12345].map((count) => say("days", { count })))"""
        )
    one, few = pseudo.translate("day"), pseudo.translate("days")
    many = f"{few}ъ"
    assert said == [
        *(f"1 {one}", f"3 {few}", f"5 {many}", f"11 {many}", f"21 {one}"),
        f"12\xa0345 {many}",
    ]
