"""Lists of whole numbers, where a comma or a space may also mark thousands."""

import pytest

from app.errors import Invalid
from app.web.forms import Fields
from app.web.planner import staged
from app.web.studies import terms_fields


def sizes(text):
    return staged.plan_of(Fields({**staged.DEFAULTS, "sizes": text, "gates": "0-0"}.items()))[
        0
    ].sizes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((f"500{mark}1{group}000", (500, 1000)) for mark in (", ", ",", " ") for group in ",. "),
        ("500, 1,500", (500, 1500)),
        ("500 1\u202f500", (500, 1500)),
        ("1,000; 2,000", (1000, 2000)),
        ("50,100", (50, 100)),
        ("50 100", (50, 100)),
        ("1, 500", (1, 500)),
    ],
)
def test_stages_with_one_sensible_reading_are_read_so(text, expected):
    assert sizes(text) == expected


def test_stages_with_two_readings_are_asked_about():
    with pytest.raises(Invalid, match="could mean 1; 200; 1500 or 1200; 1500"):
        sizes("1,200, 1500")


@pytest.mark.parametrize("text", ["500, 3,000", "50, many", "50, 1.5", "1," * 500 + "x"])
def test_a_size_that_cannot_be_is_named_as_the_cause(text):
    with pytest.raises(Invalid, match="Each size must be a whole number from 1 to 2,000"):
        sizes(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("60, 1,440", [60, 1440]),
        ("45,15", [15, 45]),
        ("30,120", [30, 120]),
        ("15, 120", [15, 120]),
        ("", []),
    ],
)
def test_reminders_are_read_in_the_same_way(text, expected):
    fields = {"answer_time": "2", "answer_unit": "days", "reminder_unit": "minutes"}
    fields |= {"reminders": text, "required_rate": "85", "mail_language": "en"}
    assert sorted(terms_fields.read(Fields(fields.items())).reminder_minutes) == expected
