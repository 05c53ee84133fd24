"""What the name of a sheet says: a date, a day, or that it sums up the others."""

import re
from functools import cache
from unicodedata import normalize

from app.files import vocabulary
from app.files.cells.dates import date_in, read_date

_LANGUAGES = "en de es fr it pt nl pl cs sv da tr id vi ru zh ja ko"
_DAY = "day|tag|d[ií]a|jour|giorno|dag|dzień|den|gün|hari(?: ke)?|ngày|день|d"
_NUMBERED = re.compile(
    rf"(?:(?:{_DAY}) ?)?\d{{1,3}}|第?\d{{1,3}} ?(?:{_DAY}|天|日目?|일차?)"
    r"|\d\d? \d\d?|\d\d?[月월] ?\d\d?[日일]"
)
_SUMMARY = re.compile(
    r"\b(summary|overview|all|results?|legend|key|codes|template|zusammenfassung|übersicht|"
    r"auswertung|legende|vorlage|resumen|leyenda|plantilla|totals?|totales|gesamt|summe)\b"
    r"|合计|合計|汇总|集計|합계"
)


def is_day(name: str) -> bool:
    """Whether a name is a date, a weekday or a numbered day.

    >>> [is_day(name) for name in ("Día 2", "2 Mar", "Mittwoch", "Line 2")]
    [True, True, True, False]
    """
    key = vocabulary.key(normalize("NFKC", name))
    if date_in(name) or _NUMBERED.fullmatch(key) or read_date(f"{key} 2024", "dmy"):
        return True
    word, rest = re.findall(r"(\D*)(.*)", key)[0]
    return word.strip() in _weekdays() and (not rest or is_day(rest))


def is_summary(name: str) -> bool:
    return vocabulary.is_total(name) or _SUMMARY.search(vocabulary.key(name)) is not None


@cache
def _weekdays() -> frozenset[str]:
    from babel import Locale

    return frozenset(
        vocabulary.key(spelling)
        for language in _LANGUAGES.split()
        for width in ("wide", "abbreviated", "short")
        for name in Locale(language).days["format"][width].values()
        for spelling in (name, name.removesuffix("-feira"))
    ) | {"tues", "thur", "thurs", *"月火水木金土日"}
