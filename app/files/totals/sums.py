"""Finds the lines of a table, rows or columns alike, that are sums of their neighbours.

Any table holds some sums by chance, so each reading (a choice of which lines are totals) is scored
in bits: how surprising its sums are, less the cost of having looked for them there. A beam search
keeps the best few readings, which takes linear time and lets a later total overrule a coincidence.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import log2
from typing import NamedTuple

from app.files.cells.total_words import Word

_READINGS_KEPT = 12
_HOPELESS = 10.0
_STALE_LINES = 300
_MOST_FOR_A_CELL = 7.0
_FOR_A_HINT = 4.0
_FOR_A_NAMED_TOTAL = 12.0
_FOR_REACHING_THE_END = 1.0
_TO_OPEN = 3.5
_TO_GO_ON = 2.0
_TO_NEST = 1.0
_TO_FLOAT = 2.0
_TO_STAND_ABOVE = 1.0
_TO_HEAD_A_RANKING = 0.5
_BEYOND_CHANCE = 12.0
_BEYOND_CHANCE_IF_NESTED = 8.0
_CLEAR_LEAD = 7.0
# Room for any sum of counts, so that a whole line can be added and compared as one integer.
_CELL_BITS = 64


class Line(NamedTuple):
    """An `odd` label is blank or unlike the others. A `regular` one is a time or the like.

    A `barred` line is known to be data.
    """

    counts: tuple[int, ...]
    word: Word = Word.NONE
    odd: bool = False
    regular: bool = False
    barred: bool = False

    @property
    def is_called_total(self) -> bool:
        return self.word >= Word.SUBTOTAL


class Sum(NamedTuple):
    """The line `at` is a total of the lines in `span`, or is only called one if not `adds_up`."""

    at: int
    span: range
    sure: bool
    adds_up: bool = True
    nested: bool = False


@dataclass(frozen=True, slots=True)
class _Total:
    """A total, and through `earlier` the reading that leads to it.

    `before` and `after` are what the plain lines add up to at the two ends of its span.
    `beside` is the last earlier total that it does not cover.
    """

    at: int = -1
    start: int = 0
    before: int = 0
    after: int = 0
    parts: int = 0
    gain: float = 0.0
    score: float = 0.0
    opens: bool = False
    nested: bool = False
    earlier: "_Total | None" = None
    beside: "_Total | None" = None


def find_sums(lines: Sequence[Line]) -> list[Sum]:
    """The likeliest totals, whether they stand after their parts or above them.

    >>> [(one.at, one.sure) for one in find_sums([Line((n,)) for n in (13, 19, 32, 7)])]
    [(2, False)]
    """
    places = list(range(len(lines)))
    if not places:
        return []
    sizes = [sum(line.counts) for line in lines]
    ranked = len(sizes) > 3 and sizes == sorted(sizes, reverse=True)
    above = _TO_STAND_ABOVE + ranked * _TO_HEAD_A_RANKING
    orders = [(places, 0.0), (places[::-1], above)]
    # A pivot table has its subtotals above their parts, and its grand total below.
    if len(places) > 3 and sizes[-1] == max(sizes):
        orders.append(([*places[-2::-1], places[-1]], above))
    if len(places) > 3 and sizes[0] == max(sizes):
        orders.append(([*places[1:], 0], above))
    searches = [(_Search([lines[at] for at in order], cost), order) for order, cost in orders]
    search, order = max(searches, key=lambda one: one[0].best.score)
    chosen = {order[total.at] for total in _totals_of(search.best)}
    disputed = _disputed(chosen, search.best.score, searches)
    found = []
    for total, sure in search.verdicts():
        line = lines[order[total.at]]
        undisputed = order[total.at] not in disputed or bool(line.word or line.odd)
        ends = (order[total.start], order[max(total.start, total.at - 1)])
        span = range(min(ends), max(ends) + 1)
        found.append(Sum(order[total.at], span, sure and undisputed, total.parts > 0, total.nested))
    if not all(one.sure for one in found):
        found += [Sum(at, range(0), sure=False) for at in disputed - chosen]
    return sorted(found, key=lambda one: one.at)


def _totals_of(reading: _Total) -> Iterator[_Total]:
    while reading.earlier is not None:
        yield reading
        reading = reading.earlier


def _disputed(
    chosen: set[int], score: float, searches: list[tuple["_Search", list[int]]]
) -> set[int]:
    """The lines on which another reading, nearly as good, disagrees."""
    disputed: set[int] = set()
    for search, order in searches:
        for reading in search.readings:
            if reading.score > max(0, score - _CLEAR_LEAD):
                rival = {order[total.at] for total in _totals_of(reading)}
                if not (rival <= chosen or chosen <= rival):
                    disputed |= rival ^ chosen
    return disputed


class _Search:
    def __init__(self, lines: Sequence[Line], cost: float) -> None:
        self._lines, self._cost = lines, cost
        self._values = [_packed(line.counts) for line in lines]
        self._often = Counter(self._values)
        self._running = [0, *accumulate(self._values)]
        self._filled = [0, *accumulate(map(bool, self._values))]
        self._first_with = {value: at for at, value in reversed(list(enumerate(self._running)))}
        self.readings = self._search()
        self.best = max(self.readings, key=lambda one: (round(one.score, 6), -one.at))

    def _search(self) -> list[_Total]:
        none = _Total()
        readings = [none]
        for at, line in enumerate(self._lines):
            found = [total for last in readings for total in self._totals_at(at, last)]
            if not (line.word or line.odd):
                # A total that only repeats another needs a label to say so.
                found = [total for total in found if total.parts > 1 or not total.nested]
            if line.is_called_total:
                readings = found + [self._miscounted(at, last) for last in readings]
            elif found:
                readings += found
            else:
                continue
            best, *others = sorted(readings, key=lambda one: -one.score)
            hopeful = [
                one
                for one in others
                if one.score > best.score - _HOPELESS
                and (at - one.at < _STALE_LINES or one is none)
            ]
            readings = [best, *hopeful[:_READINGS_KEPT]]
        return readings

    def _plain_sum(self, at: int, last: _Total) -> int:
        return last.after + self._running[at] - self._running[last.at + 1]

    def _miscounted(self, at: int, last: _Total) -> _Total:
        after = self._plain_sum(at, last)
        return _Total(
            at, last.at + 1, last.after, after, 0, 0, last.score, False, False, last, last
        )

    def _totals_at(self, at: int, last: _Total) -> Iterator[_Total]:
        value, since = self._values[at], last.at + 1
        if not value or self._lines[at].barred:
            return
        before = self._plain_sum(at, last) - value
        if before >= last.after:
            start = self._first_with.get(self._running[at] - value)
            if start is not None:
                start = max(start, since)
                parts = self._filled[at] - self._filled[start]
                yield self._total(at, start, before, parts, last, last)
            return
        parts, covered = self._filled[at] - self._filled[since], last
        while before >= 0 and covered.beside is not None and covered.before >= before:
            beside = covered.beside
            parts += covered.after > covered.before
            if covered.before == before:
                yield self._total(at, covered.start, before, parts, last, beside)
                return
            parts += self._filled[covered.start] - self._filled[beside.at + 1]
            if beside.after == before:
                yield self._total(at, beside.at + 1, before, parts, last, beside)
                return
            covered = beside

    def _total(
        self, at: int, start: int, before: int, parts: int, last: _Total, beside: _Total
    ) -> _Total:
        line, nested = self._lines[at], beside is not last
        opens = not nested and (last.at < 0 or start > last.at + 1)
        if not opens:
            cost = _TO_NEST if nested else _TO_GO_ON
        elif start == 0:
            cost = _TO_OPEN + self._cost
        else:
            cost = _TO_OPEN + self._cost + log2(len(self._lines) / 2)
        at_end = at == len(self._lines) - 1
        surprise = sum(min(log2(1 + count), _MOST_FOR_A_CELL) for count in line.counts)
        if parts > 1:
            floats = opens and start > 0 and not (at_end or line.word or line.odd)
            gain = surprise - cost + _FOR_REACHING_THE_END * at_end
            gain += -_TO_FLOAT if floats else min(parts - 2, 3) * (start == 0 or not opens)
        elif opens:
            # Equal neighbours are common, so they count only as part of a larger pattern.
            gain = _TO_GO_ON - cost - 0.6 - _FOR_A_HINT * (line.odd and not line.word)
        elif last.score <= 0 and line.odd and not line.word:
            gain = -_FOR_A_HINT
        elif nested or self._often[self._values[at]] > max(2, len(self._lines) // 4):
            gain = -0.5
        else:
            gain = max(0.1, min(surprise, _MOST_FOR_A_CELL) / 2 - 1)
        if line.is_called_total:
            gain = max(gain, 0) + _FOR_A_NAMED_TOTAL
        else:
            gain += _FOR_A_HINT * (bool(line.word) + line.odd - (line.regular and not line.word))
        after = before + self._values[at]
        score = last.score + gain
        return _Total(at, start, before, after, parts, gain, score, opens, nested, last, beside)

    def verdicts(self) -> Iterator[tuple[_Total, bool]]:
        """Totals that follow on from each other, or cover each other, are judged together."""
        chain: list[_Total] = []
        total, reach = self.best, len(self._lines)
        while total.earlier is not None:
            chain.append(total)
            reach = min(reach, total.start)
            total = total.earlier
            if total.at < 0 or (chain[-1].opens and total.at < reach):
                yield from self._judged(chain)
                chain = []

    def _judged(self, chain: list[_Total]) -> Iterator[tuple[_Total, bool]]:
        """`chain` runs backwards, so a total comes before those that it covers."""
        telling = [one for one in chain if one.parts > 1]
        needed = _BEYOND_CHANCE_IF_NESTED if any(one.nested for one in telling) else _BEYOND_CHANCE
        strong = len(telling) > 1 and sum(one.gain for one in chain) >= needed
        proven_from = len(self._lines)
        for total in chain:
            line = self._lines[total.at]
            # With small counts, one more sum at the end of a true pattern may still be chance.
            fits = bool(line.word or line.odd) or (total.parts > 1 and total.nested)
            fits |= total.parts > 1 and chain[0].at == len(self._lines) - 1
            sure = (
                line.is_called_total
                or total.at >= proven_from
                or (strong and fits and not line.regular)
                or self._stands_alone(total)
            )
            if sure and total.nested and total.parts > 1:
                proven_from = min(proven_from, total.start)
            yield total, sure

    def _stands_alone(self, total: _Total) -> bool:
        line = self._lines[total.at]
        if total.parts < 2 or line.regular:
            return False
        whole = total.start == 0 and total.at == len(self._lines) - 1
        if line.odd and (whole or total.gain > 2 * _FOR_A_HINT):
            return True
        agreeing = sum(map(bool, line.counts))
        if agreeing < 2:
            return False
        ample = agreeing > 2 or (total.parts > 2 and sum(line.counts) >= 10)
        return total.gain >= _BEYOND_CHANCE or (whole and ample)


def _packed(counts: Sequence[int]) -> int:
    return int.from_bytes(b"".join(count.to_bytes(_CELL_BITS // 8) for count in counts))
