import calendar
import re
from functools import cache

import pytest
from playwright.sync_api import expect

from tests.support import catalogues
from tests.support.browser import LAN_HOST, TABLET, Tablet
from tests.support.page_text import PageText

NOT_WORDS = re.compile(r"%\(\w+\)s|\{\w+\}|<[^<>]*>|https?://\S+|[\w-]+\.(csv|xlsx)")


def words_in(*texts):
    flat = [one for text in texts for one in ([text] if isinstance(text, str) else text)]
    return set(re.findall(r"[^\W\d_]{3,}", NOT_WORDS.sub(" ", " ".join(flat)).lower()))


@cache
def english_only(code):
    """The words of the English screens that no translation uses."""
    translated = [
        one.string for one in catalogues.read(catalogues.LOCALES / f"{code}.po") if one.id
    ]
    english = [one.id for one in catalogues.sentences()]
    return words_in(*english, *calendar.day_abbr, *calendar.day_name) - words_in(*translated)


def assert_only(code, page):
    page.wait_for_load_state()
    expect(page.locator("html")).to_have_attribute("lang", code)
    texts = PageText(page.content()).texts
    assert not [text for text in texts if words_in(text) & english_only(code)], page.url


@pytest.mark.slow
def test_a_german_manager_and_a_spanish_tablet_meet_no_english(server, new_page):
    page = new_page(locale="de-DE")

    def follow(name, role="link"):
        assert_only("de", page)
        page.get_by_role(role, name=name, exact=True).click()

    page.goto(server.setup_link)
    page.get_by_label("Benutzername").fill("ada")
    page.get_by_label("Passwort").fill("richtiges Pferd")
    follow("Konto anlegen", "button")
    page.wait_for_url(f"{server.url}/")
    follow("Neue Studie")
    page.get_by_label("Titel").fill("Linie 1")
    page.get_by_label("Maschinenstillstand").check()
    expect(page.get_by_label("Name", exact=True).first).to_have_value("Läuft")
    page.get_by_label("Beobachtungsobjekte").first.fill(
        "\n".join(f"Maschine {k}" for k in range(10))
    )
    page.get_by_label("Erster Tag").fill("2090-01-02")
    expect(page.locator("#cost")).to_contain_text("Arbeitstage")
    follow("Studie anlegen", "button")
    page.wait_for_url(re.compile(r"/studies/\d+"))
    follow("Beobachter einladen", "button")
    link = page.get_by_label("Link zum Beitreten").input_value()
    follow("Übersicht")

    tablet = Tablet(new_page(**TABLET, locale="es-MX"))
    tablet.page.goto(link.replace("127.0.0.1", LAN_HOST))
    assert_only("es", tablet.page)
    tablet.page.get_by_label("Su nombre").fill("Inés")
    tablet.press("Unirse")
    tablet.press("Empezar turno")
    tablet.page.context.set_offline(True)
    for _ in range(5):
        tablet.press("Observar ahora")
        expect(tablet.page.locator("#round")).to_be_visible()
        assert_only("es", tablet.page)
        tablet.page.keyboard.type("1111111122")
        expect(tablet.page.locator("#idle")).to_be_visible()
    tablet.expect_status("50 en espera, sin red")
    assert_only("es", tablet.page)
    tablet.page.context.set_offline(False)
    tablet.expect_status("✓ Guardado")
    assert_only("es", tablet.page)

    expect(page.locator("#standing")).to_contain_text("50 von etwa")
    # The counts of the English study in test_whole_study.py, and so its limits.
    expect(page.locator("main")).to_contain_text("10,0 % bis 57,0 %")
    for tab in ("Ergebnisse", "Seiten", "Vor Ort", "Daten", "Einstellungen", "Bericht"):
        follow(tab)
    expect(page.locator("main")).to_contain_text("80,0 %")
    assert_only("de", page)
