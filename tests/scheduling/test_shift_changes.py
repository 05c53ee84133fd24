import pytest

from app.scheduling.shift_changes import moved_starts
from app.scheduling.working_time import Shift


def shifts(text):
    hours = (one.split("-") for one in text.split())
    return [Shift(weekdays=[1, 2, 3, 4, 5], start=f"{a}:00", end=f"{b}:00") for a, b in hours]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("06-14 14-22", "07-15 15-23", {"06:00": ["07:00"], "14:00": ["15:00"]}),
        ("06-14 14-22", "06-14 22-06", {"06:00": ["06:00"], "14:00": ["22:00"]}),
        ("06-14", "06-14 14-22", {"06:00": ["06:00"]}),
        ("06-22", "06-14 14-22", {"06:00": ["06:00", "14:00"]}),
        ("06-14 14-22", "08-18", {"06:00": ["08:00"], "14:00": ["08:00"]}),
        ("06-14 14-22", "06-14", {"06:00": ["06:00"], "14:00": []}),
    ],
)
def test_a_shift_is_followed_when_it_is_moved_split_or_joined(old, new, expected):
    assert moved_starts(shifts(old), shifts(new)) == expected
