"""What is made in the maker's language, and how breaks and days off are read in each."""

import re
from datetime import date, timedelta

import pytest

from app.errors import Invalid
from app.language import speaking
from app.scheduling.working_time import shift_label
from app.scheduling.written_days import in_figures, readings
from app.studies.starting_sets import STARTING_SETS, starting_sets
from app.web.forms import Fields
from app.web.studies.plan_fields import read_plan
from tests.web.studies.test_setting_up import FORM

EVE, THIRD_OF_APRIL = date(2026, 12, 24), date(2026, 4, 3)
PLAN = FORM | {"last_day": "2090-01-09", "shift.1.weekdays": "1"}


def read(code, **typed):
    with speaking(code):
        return read_plan(Fields((PLAN | typed).items()))


def speaks(person, code):
    person.http.headers["Accept-Language"] = code
    return person


@pytest.mark.parametrize(
    ("code", "typed"),
    [
        ("en", "12:00 to 12:30; 15.00–15.15"),
        ("en", "from 12:00 to 12:30 and 15:00-15:15"),
        ("de", "12:00 bis 12:30, 15:00 bis 15:15"),
        ("de", "Von 12.00 Uhr bis 12.30 Uhr und 15:00-15:15"),
        ("de", "12:00 to 12:30, 15:00-15:15"),
        ("es", "12:00 a 12:30, 15:00 a 15:15"),
        ("es", "de 12:00 a 12:30 h y desde las 15:00 hasta las 15:15"),
    ],
)
def test_breaks_are_read_as_the_language_writes_them(code, typed):
    breaks = read(code, **{"shift.1.breaks": typed}).shifts[0].breaks
    assert list(map(shift_label, breaks)) == ["12:00–12:30", "15:00–15:15"]


@pytest.mark.parametrize("typed", ["12 bis 1", "12:00 und 12:30", "1:00 bis 1:30 nachmittags"])
def test_a_break_that_is_unclear_is_asked_for_again(typed):
    with pytest.raises(Invalid, match="Pausen von Schicht 1 so ein: 12:00 bis 12:30"):
        read("de", **{"shift.1.breaks": typed})


@pytest.mark.parametrize(
    ("code", "typed"),
    [
        ("en", "2026-12-24 2026-04-03"),
        ("en", "12/24/2026 and 3.4.2026"),
        ("en", "24/12/2026; 2026-04-03"),
        ("de", "24.12.2026, 03.04.2026"),
        ("de", "24. 12. 2026 und 3.4.26"),
        ("de", "24/12/2026, 2026-04-03"),
        ("es", "24/12/2026, 03/04/2026"),
        ("es", "24-12-2026 y 3/4/26"),
    ],
)
def test_days_off_are_read_as_the_language_writes_them(code, typed):
    assert read(code, days_off=typed).days_off == [EVE, THIRD_OF_APRIL]


@pytest.mark.parametrize(
    ("code", "typed"),
    [
        ("en", "2026-12-24-2026-12-26"),
        ("de", "von 24.12.2026 bis 26.12.2026"),
        ("es", "24/12/2026 a 26/12/2026, 25/12/2026"),
    ],
)
def test_days_off_take_ranges(code, typed):
    assert sorted(day.day for day in read(code, days_off=typed).days_off) == [24, 25, 26]


@pytest.mark.parametrize(
    ("code", "typed", "question"),
    [
        ("en", "03/04/2026", "4 March 2026 or 3 April 2026. Type 2026-03-04 or 2026-04-03."),
        ("de", "03/04/2026", "4. März 2026 oder der 3. April 2026 sein. Geben Sie 04.03.2026 oder"),
        ("es", "03-04-2026", "Escriba 04/03/2026 o 03/04/2026."),
    ],
)
def test_a_day_off_with_two_readings_gets_a_question(code, typed, question):
    with pytest.raises(Invalid, match=re.escape(question)):
        read(code, days_off=typed)


@pytest.mark.parametrize(
    ("code", "typed"),
    [
        ("de", "31.02.2026"),
        ("de", "24.12."),
        ("de", "12.24.2026"),
        ("de", "24.12.2026 bis"),
        ("de", "31.12.2026 bis 24.12.2026"),
        ("es", "12/24/2026"),
        ("en", "26-12-24"),
    ],
)
def test_no_day_off_is_guessed(code, typed):
    with pytest.raises(Invalid) as refused:
        read(code, days_off=typed)
    assert refused.value.field == "days_off"


@pytest.mark.parametrize("code", ["en", "de", "es", "fr", "nl", "ja", "hu", "en_US"])
def test_every_day_is_read_back_as_it_is_shown(code):
    with speaking(code):
        for day in (date(2028, 1, 1) + timedelta(days) for days in range(366)):
            assert readings(in_figures(day)) == [day]


def test_days_off_typed_in_one_language_are_shown_in_another(manager):
    form = FORM | {"days_off": "03.04.2090"}
    url = speaks(manager, "de").submit("/studies", form).headers["HX-Redirect"]
    for code, shown in (("es", "03/04/2090"), ("en", "2090-04-03")):
        page = speaks(manager, code).get(f"{url}/schedule")
        assert f'name="days_off" value="{shown}"' in page.text


def test_a_starting_set_has_one_address_in_every_language(manager):
    page = speaks(manager, "de").get("/studies/new", set="Machine downtime").text
    assert 'value="Machine downtime" checked' in page
    assert 'value="Störung"' in page
    assert 'value="Ungeplanter Stillstand"' in page


@pytest.mark.parametrize("code", ["de", "es"])
def test_a_translated_set_keeps_its_activities_and_groups_apart(code):
    def shape(activities):
        groups = [one.group for one in activities]
        return len({one.name for one in activities}), [groups.index(one) for one in groups]

    with speaking(code):
        for key, translated in starting_sets().items():
            assert shape(translated.activities) == shape(STARTING_SETS[key])


def test_the_demo_and_a_copy_take_the_language_of_their_maker(manager):
    demo = manager.study_at(speaks(manager, "es").submit("/demo").headers["HX-Redirect"])
    assert {"Espera", "Puesto 8"} <= {*demo.activities, *demo.subjects}
    copy = speaks(manager, "de").submit(f"{demo.url}/copy").headers["HX-Redirect"]
    assert manager.study_at(copy).made["title"] == "Kopie von Demo: línea de montaje (simulada)"
