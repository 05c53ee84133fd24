"""How much one file may hold."""

from app import words
from app.errors import TooLarge
from app.language import _

MAX_BYTES = 100 * 1024 * 1024
MAX_UNPACKED_BYTES = 4 * MAX_BYTES
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_ACTIVITIES = 200
MAX_QUESTIONS, MAX_CHOICES = 10, 50
MAX_COUNT = 1_000_000_000
MIN_RATING, MAX_RATING = 1, 300
FIRST_YEAR, LAST_YEAR = 1970, 2100


def too_many_rows() -> TooLarge:
    return TooLarge(
        _(
            "The file has more than %(most)s rows. Split it and import the parts one by one.",
            most=words.number(MAX_ROWS),
        ),
        "file",
    )


def too_many_cells() -> TooLarge:
    return TooLarge(
        _(
            "The file has more than %(most)s cells. Remove the columns that you do not need, or "
            "split it.",
            most=words.number(MAX_CELLS),
        ),
        "file",
    )
