"""The worked values are those of the English tests in `tests/web/`."""

import re

import pytest

from app import language
from app.errors import Invalid
from app.stats import input_checks
from app.web.planner.routes import PAGES
from tests.support.site import ApiStudy, words


def get(person, code, address):
    return person.http.get(address, headers={"Accept-Language": code})


def read(person, code, address):
    response = get(person, code, address)
    assert response.status_code == 200, words(response)
    return words(response)


def texts(svg):
    return re.findall(r"<text[^>]*>([^<]*)</text>", svg)


@pytest.mark.parametrize("code", ["de", "es"])
@pytest.mark.parametrize("slug", PAGES)
def test_the_planner_reads_its_own_defaults(calculator, slug, code):
    # The questions of the menu.
    assert read(calculator, code, f"/planner/{slug}").count("?") >= 5


def test_defaults_and_answers_have_the_readers_decimal_mark(calculator):
    said = read(calculator, "de", "/planner/systematic-repeated")
    # (5.2 + 4.1 + 6.3 + 4.8 + 5.9) / 5
    assert "5,2 4,1 6,3 4,8 5,9" in said and "Mittelwert von 5,260" in said


@pytest.mark.parametrize(
    ("code", "gate"), [("en", "5 to 15"), ("de", "5 bis 15"), ("es", "5 a 15")]
)
def test_a_gate_can_be_typed_as_the_screen_says_it(calculator, code, gate):
    assert gate in read(calculator, code, f"/planner/staged?gates={gate}")


def test_the_planners_tables_download_alike_in_every_language(calculator):
    address = "/planner/tables/limits.csv?confidence=99,5&n=3"
    files = {get(calculator, code, address).text for code in ("en", "de", "es")}
    assert len(files) == 1 and "0.995,3,0," in files.pop()


def test_a_chart_is_drawn_for_each_language(calculator):
    address = "/planner/systematic-repeated/mean.svg"
    assert {"Mean", "5.5"} <= set(texts(get(calculator, "en", address).text))
    assert {"Mittelwert", "5,5"} <= set(texts(get(calculator, "de", address).text))


def test_a_failed_check_speaks_the_readers_language():
    with language.speaking("de"), pytest.raises(Invalid) as failed:
        input_checks.check_confidence(0.2)
    assert "Aussagewahrscheinlichkeit: Der Wert muss" in failed.value.message
    assert "99,9999" in failed.value.message and failed.value.field == "confidence"


def test_cost_is_money_and_the_api_keeps_its_names(manager):
    study = ApiStudy(manager.http, hourly_rate=30, currency="EUR")
    study.record(Working=60, Waiting=40)
    # 60% of 100 hours at 30 an hour
    address = f"{study.url}/time?hours=100&by=day"
    assert "€1,800" in read(manager, "en", address)
    said = read(manager, "de", address)
    assert "1.800 €" in said and "Anteile nach Tag" in said and "2. März 2026" in said
    rows = get(manager, "de", f"/api/v1/studies/{study.id}/breakdown?by=day").json()["rows"]
    assert [row["by"] for row in rows] == ["2026-03-02"]
