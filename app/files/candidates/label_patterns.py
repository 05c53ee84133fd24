"""Whether a list of headings or row labels are days, times or numbered names."""

import re
from collections.abc import Sequence
from functools import cache

from babel import Locale

from app.files import vocabulary
from app.files.cells.dates import in_either_order, read_time, split_moment

_LANGUAGES = "en de es fr it pt nl pl cs sv da nb fi hu ro tr ru uk id ms vi th hi ar zh ja ko"
_NUMBER = re.compile(r"\d+|(?<=\s)\w$")
_NO_YEAR = re.compile(r"\d\d?[./-]\d\d?\.|\d\d?/\d\d?|\d\d?[-. ]+[^\W\d]{3,9}\.?|\d\d?月\d\d?日")
_LAST_DAY = 366


@cache
def _day_words() -> tuple[frozenset[str], ...]:
    """For each language, the weekdays and the word for a day."""
    languages = []
    for locale in map(Locale, _LANGUAGES.split()):
        widths = locale.days["format"].values()
        names = [name for width in widths for name in width.values()]
        names += [name[:length] for name in names for length in (3, 4, 5)]
        languages.append(frozenset(map(vocabulary.key, names)) | vocabulary.DAY)
    return tuple(languages)


def stem(text: str) -> str | None:
    """A numbered name without its number, or None if it has no number.

    >>> stem("Worker 12"), stem("Machine B"), stem("7"), stem("Ann")
    ('worker', 'machine', '', None)
    """
    bare, numbers = _NUMBER.subn(" ", vocabulary.key(text))
    return " ".join(bare.replace("#", " ").split()) if numbers else None


def shared_stem(texts: Sequence[str]) -> str | None:
    stems = set(map(stem, texts))
    return stems.pop() if len(stems) == 1 and len(set(texts)) > 1 else None


def is_date(text: str) -> bool:
    return not text.isdecimal() and bool(in_either_order(split_moment(text)[0]))


def start_of(text: str) -> str | None:
    """The time of day in "08:15" or "08:00-09:00"."""
    start = re.split("[-–]", text)[0].strip()
    return start if not start.isdecimal() and read_time(start) else None


def days_among(texts: Sequence[str]) -> list[str]:
    """Dates, or days by name or number, all in one language."""
    dated = [text for text in texts if is_date(text) or _NO_YEAR.fullmatch(text)]
    numbered = [text for text in texts if text.isdecimal() and len(text) < 4]
    found = max(dated, [text for text in numbered if 0 < int(text) <= _LAST_DAY], key=len)
    if 2 * len(found) > len(texts):
        return found
    # "Mon 2 Mar" is a Monday.
    keys = [re.split(r"[\d,]", vocabulary.key(text))[0].strip() for text in texts]
    for names in _day_words():
        named = [(text, key) for text, key in zip(texts, keys, strict=True) if key in names]
        # "M1, M2" are machines, though M is Monday.
        kinds = {key for _text, key in named}
        if len(named) > len(found) and (len(kinds) > 1 or all(len(key) > 2 for key in kinds)):
            found = [text for text, _key in named]
    counted = [text for text in texts if stem(text) in vocabulary.DAY]
    return max(found, counted, key=len)


def are_days(texts: Sequence[str]) -> bool:
    texts = list(dict.fromkeys(texts))[:60]
    return len(texts) > 1 and 3 * len(days_among(texts)) > 2 * len(texts)


def are_times(texts: Sequence[str]) -> bool:
    return bool(texts) and all(start_of(text) or is_date(text) for text in texts)
