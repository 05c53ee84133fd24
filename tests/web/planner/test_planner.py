"""Each page answers with a worked value. `tests/stats/` has them all, with their sources."""

import html
import re

import pytest

from app.errors import Invalid
from app.web import typed
from app.web.planner.routes import PAGES
from tests.support.site import words


@pytest.mark.parametrize(
    ("address", "expected"),
    [
        ("sample-size", "at most 404 observations"),
        ("sample-size?share=27&half_width=5", "347 observations"),
        ("sample-size?share=0&n=10", "10 observations would give ±30.9 points"),
        ("tables?confidence=90&n=20", "4 20.00% 7.13% 40.11%"),
        ("interval?count=30,000,000&n=100000000", "29.9910% to 30.0090%"),
        ("coverage", "905 of 1,001"),
        ("coverage?confidence=99&half_width=5", "Wilson, corrected 36"),
        ("coverage?confidence=90", "as low as 89.03%"),
        ("staged?sizes=80,120&gates=[0, 2]&share=2", "stop early 21.6% of the time, make 111.4"),
        (
            "staged?sizes=50 100 150&gates=5-16; 13-28&n=100&count=30",
            "27.99% , with exact limits of 20.20% to 38.96%",
        ),
        ("improvement?population_after=4250", "1,308 observations before and 1,308 after"),
        (
            "improvement?population_before=4500&population_after=4250&census_before=on",
            "4,500 observations before and 564 after",
        ),
        ("systematic?last=3650&n=300&start=4", "4, 16, 28, 40,"),
        ("systematic?last=3650&n=300&start=7&method=last_digits", "79, 91, 107, 119,"),
        ("systematic?items=a%0Ab%0Ac%0Ad&n=2&start=2", "b, d"),
        ("systematic-estimate?values=1,0,6,0,0&population=25", "Mean 1.400 1.088 −0.6444 3.445"),
        ("systematic-order?values=11 17 36 49 14 34 35 46 15 25 33 40", "one in 4 136.4"),
        (
            "systematic-repeated?means=2 4 8 4,5 6 3,5&possible=81&error=20&confidence=99.73",
            "30 samples",
        ),
    ],
)
def test_a_page_answers_in_a_sentence(calculator, address, expected):
    assert expected in calculator.read(f"/planner/{address}")


@pytest.mark.parametrize("slug", PAGES)
def test_a_pages_charts_are_drawn(calculator, slug):
    charts = re.findall(r'<img src="(/planner[^"]+)"', calculator.get(f"/planner/{slug}").text)
    assert len(charts) == len(PAGES[slug].CHARTS)
    for chart in charts:
        assert "</svg>" in calculator.get(html.unescape(chart)).text


def test_staged_and_systematic_sampling_share_one_entry_that_leads_to_all_their_pages(calculator):
    def linked(slug):
        return set(re.findall(r'href="/planner/([\w-]+)"', calculator.get(f"/planner/{slug}").text))

    assert linked("sample-size") == {one for one in PAGES if not one.startswith("systematic")}
    assert linked("staged") == set(PAGES)


def test_an_error_replaces_the_answer_and_keeps_what_was_typed(calculator):
    response = calculator.get("/planner/interval", count="60", n="50")
    assert "The count must be a whole number from 0 to 50" in words(response)
    assert 'value="60"' in response.text and "true share is" not in response.text


def test_a_study_starts_with_the_planned_precision(calculator):
    page = calculator.get("/planner/sample-size", half_width="0.5%", confidence="0.99").text
    form = calculator.get(html.unescape(re.findall(r'href="(/studies/new[^"]+)"', page)[0])).text
    assert 'name="half_width" value="0.5%"' in form and 'name="confidence" value="99"' in form


def test_the_tables_download_as_csv(calculator):
    assert "\r\n0.95,0.73,0.05,347\r\n" in calculator.get("/planner/tables/required-n.csv").text
    assert (
        "\r\n0.9,20,4,0.2,0.07135"
        in calculator.get("/planner/tables/limits.csv", confidence=90, n=20).text
    )


@pytest.mark.parametrize("text", ["95", "95%", "95 %", "0.95", "0,95", ".95", " 95,0 "])
def test_a_confidence_is_taken_as_people_type_it(text):
    assert typed.percent(text, "It", "it", 0.5, 0.9999) == 0.95


def test_an_ambiguous_number_is_explained_and_not_guessed():
    with pytest.raises(Invalid, match=r"0\.3 could mean 30% or 0\.3%"):
        typed.percent("0.3", "It", "it", 0, 1)
    with pytest.raises(Invalid, match=r"could mean 1500 or 1\.5\. "):
        typed.decimal("1,500", "It", "it", 0, 10**6)
    assert [typed.whole(text, "It", "it", 0, 10**6) for text in ("1,500", "1.500", "1 500")] == [
        1500
    ] * 3
