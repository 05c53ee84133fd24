"""What a label says about being a total. Arithmetic decides; these words support it."""

import re
from enum import IntEnum
from functools import lru_cache

from app.files import vocabulary
from app.files.names import loose

_PARTIAL = (
    "subtotal|sub total|sous total|subtotale|subtotaal|zwischensumme|teilsumme|übertrag|delsumma|"
    "delsum|mellomsum|välisumma|mezisoučet|részösszeg|ara toplam|suma częściowa|suma parcial|"
    "подытог|промежуточный итог|running total|carried forward|brought forward|小计|小計|소계|"
    "累计|累計|누계"
)
_WHOLE = (
    "totals?|totale|totales|totali|totaal|totalt|totaux|total geral|sum|summe|summa|suma|soma|"
    "somme|somma|gesamt|gesamtsumme|gesamtergebnis|insgesamt|tagessumme|eindtotaal|i alt|yhteensä|"
    "kokku|kopā|iš viso|razem|ogółem|łącznie|celkem|součet|spolu|skupaj|ukupno|összesen|toplam|"
    "genel toplam|σύνολο|итого|итог|всего|сумма|общий итог|разом|всього|усього|общо|укупно|jumlah|"
    "kabuuan|jumla|tổng|tổng cộng|tổng số|รวม|รวมทั้งหมด|कुल|योग|মোট|المجموع|مجموع|الإجمالي|جمع|"
    'סה״כ|סה"כ|סך הכל|合计|合計|总计|總計|総計|总数|總數|总和|共计|計|합계|총계|계|∑'
)
_FIGURES = (
    "prozent|mittelwert|durchschnitt|promedio|moyenne|pourcentage|média|percentual|percentuale|"
    "gemiddelde|persen|persentase|rata rata|процент|среднее|ortalama|yüzde|średnia|avg|平均|"
    "百分比|比例|占比|割合|평균|비율|cumulative|kumuliert|acumulado"
)
_CALLED = re.compile(f"{_PARTIAL}|{_WHOLE}".casefold())
_IS_PARTIAL = re.compile(_PARTIAL.casefold())
_IS_FIGURE = re.compile(_FIGURES.casefold())
# Chinese, Japanese, Korean and Thai put no spaces between words, and German joins them.
_JOINED = "合计|合計|小计|小計|总计|總計|総計|합계|소계|총계|รวม|summe"
_MENTION = re.compile(
    rf"(?<!\w)({_PARTIAL}|{_WHOLE}|all|overall|alle|todos|todas)(?!\w)|{_JOINED}".casefold()
)
_ENDING = re.compile(rf"((?<!\w)({_PARTIAL}|totals?|gesamt|insgesamt)|{_JOINED})$".casefold())


class Word(IntEnum):
    NONE = 0
    # "Total productive maintenance" is an activity, and "Total productive" is not.
    MENTIONS = 1
    ENDS_IN = 2
    SUBTOTAL = 3
    TOTAL = 4


@lru_cache(maxsize=4096)
def word_in(label: str) -> Word:
    """How plainly a label calls its row or column a total.

    >>> [word_in(one).name for one in ("Итого:", "Delays, total", "Total recall", "Tying")]
    ['TOTAL', 'ENDS_IN', 'MENTIONS', 'NONE']
    """
    key = vocabulary.key(loose(label))
    if _IS_PARTIAL.fullmatch(key):
        return Word.SUBTOTAL
    if vocabulary.is_total(key) or _CALLED.fullmatch(key):
        return Word.TOTAL
    if _ENDING.search(key):
        return Word.ENDS_IN
    return Word.MENTIONS if _MENTION.search(key) else Word.NONE


@lru_cache(maxsize=4096)
def is_called_total(label: str) -> bool:
    return word_in(label) >= Word.SUBTOTAL


@lru_cache(maxsize=4096)
def is_called_figure(label: str) -> bool:
    """A share, a mean or the like."""
    key = vocabulary.key(loose(label))
    return key in vocabulary.SHARE or _IS_FIGURE.fullmatch(key) is not None


def is_total_row(activity: str | None, cells: list[str]) -> bool:
    if activity and is_called_total(activity):
        return True
    return depends_on_label(activity) and opens_with_total(cells)


def depends_on_label(activity: str | None) -> bool:
    """Beside a real activity, a first cell such as "Sum" is somebody's name."""
    return not activity or activity.isdecimal()


def opens_with_total(cells: list[str]) -> bool:
    return is_called_total(first_filled(cells))


def first_filled(cells: list[str]) -> str:
    return next((cell.strip() for cell in cells if cell.strip()), "")
