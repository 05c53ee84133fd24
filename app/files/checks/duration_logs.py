"""Detects a log of durations, or of starts and stops, whose rows are not shares of time."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise
from statistics import median
from typing import NamedTuple

from app.files import own_exports, vocabulary
from app.files.candidates import doubts
from app.files.candidates.mapping_draft import Draft
from app.files.candidates.self_reports import looks_like_self_reports
from app.files.cells.dates import in_either_order, read_time, split_moment
from app.files.column_profiles import Column
from app.files.layouts import grid
from app.files.messages import Question, quote
from app.files.names import fold
from app.language import _

_ROWS, _COLUMNS = 200, 12
_DAY = 86_400
_FEWEST_CHANGES = 6
# In seconds: longer than it takes to answer a prompt or to fill in a form.
_A_SPELL = 600
_WITH_UNIT = re.compile(
    r"(\d+([.,]\d+)? ?(h|hrs?|std|m|mins?|s|secs?|sek|分|分钟|秒|분|мин)\.? ?)+"
)
_RANGE = re.compile(r"(\d\d?[:.]\d\d) ?[-–~] ?(\d\d?[:.]\d\d)")
Seconds = list[float | None]


class Sign(NamedTuple):
    finding: str
    certain: bool


def refuse_a_log(draft: Draft) -> None:
    """Asks about a log. One that is not certain is only warned of once a layout is chosen."""
    fields = draft.fields
    if draft.has.head_count or own_exports.is_observations(draft.table):
        return
    if draft.has.moments or looks_like_self_reports(draft.columns):
        return
    if fields["layout"] not in (None, "rows") or not _has_a_row_an_event(draft):
        return
    sittings = _of_sittings(draft)
    own = [one for one in draft.whole_body if one.name not in sittings | draft.asked()]
    signs = [*_starts_and_stops(draft), *_spans(own), *_ranges(own), *_durations(own)]
    if not signs:
        return
    sign = max(signs, key=lambda one: one.certain)
    if sign.certain or "sample" in (fields["read_as"] or ()):
        draft.notices += doubts.unless_overruled(fields["read_as"], "sample", sign.finding, _why())
    elif fields["layout"]:
        draft.notices.append(f"{sign.finding} {_why()}")
    elif draft.names_the_activity() or not grid.alike(draft):
        answer = "rows", _("It is a sample: each row is one look")
        raise Question(f"{sign.finding} {_why()}", "layout", [answer])


def _why() -> str:
    return _(
        "Such a log has one row for a long spell and one for a short one, so its rows are not "
        "shares of time. Add up the durations in a spreadsheet instead: a full record needs no "
        "sampling limits."
    )


def refuse_changes(draft: Draft) -> None:
    """A sample finds a subject at the same activity twice running. A log of changes never does."""
    fields = draft.fields
    if fields["layout"] != "rows" or draft.has.head_count or draft.has.moments:
        return
    names = [fold(cell) for cell in draft.column("activity_column").cells[:_ROWS]]
    clock = next((one for one in draft.columns if one.holds_times), None)
    if clock is None and fields["date_column"]:
        clock = draft.column("date_column")
    if clock is None or len(set(names)) < 2:
        return
    whose = draft.column("subject_column").cells if fields["subject_column"] else [""] * len(names)
    logs = defaultdict(list)
    for subject, name, at in zip(whose, names, _seconds(clock), strict=False):
        if name and at is not None:
            logs[subject].append((name, at))
    if _are_changes(list(logs.values())) or _are_changes([log[::-1] for log in logs.values()]):
        finding = _(
            "This looks like a log of changes: no activity under %(column)s comes twice running.",
            column=quote(fields["activity_column"]),
        )
        draft.notices += doubts.unless_overruled(fields["read_as"], "sample", finding, _why())


def _are_changes(logs: list[list[tuple[str, float]]]) -> bool:
    pairs = [pair for log in logs for pair in pairwise(log)]
    spells = [(a, b, end - start) for (a, start), (b, end) in pairs if 0 < end - start < _DAY / 2]
    if len(spells) < max(_FEWEST_CHANGES, 0.7 * len(pairs)) or any(a == b for a, b, _s in spells):
        return False
    lengths = defaultdict(list)
    for name, _next, length in spells:
        lengths[name].append(length)
    usual = [median(one) for one in lengths.values() if len(one) > 1]
    if len(usual) < 2 or not _vary([length for *_names, length in spells]):
        return False
    chance = (1 - sum((len(one) / len(spells)) ** 2 for one in lengths.values())) ** len(spells)
    # Where all spells are about as long, a fixed cycle's rows are fair shares of time.
    cycle = len({(a, b) for a, b, _length in spells}) == len(lengths)
    uneven = max(usual) / min(usual)
    return (chance < 0.001 and (uneven >= 1.5 or not cycle)) or (chance < 0.1 and uneven >= 4)


def _of_sittings(draft: Draft) -> set[str]:
    """Columns that stay the same over several looks, as a sitting's start, end and length do."""

    def runs(column: Column) -> int:
        return len(list(groupby(column.cells[:_ROWS])))

    timed = [one for one in draft.whole_body if one.holds_times or one.holds_dates]
    seen = draft.activity_columns()[:_COLUMNS]
    finest = max(map(runs, [*timed, *(seen if draft.names_the_activity() else ())]), default=0)
    return {one.name for one in draft.whole_body if 2 * runs(one) <= finest}


def _has_a_row_an_event(draft: Draft) -> bool:
    fields = draft.fields
    if fields["count_column"] or fields["tally_columns"] or fields["total_column"]:
        return False
    if fields["layout"] is None and any(one.values for one in draft.headed(vocabulary.COUNT)):
        return False
    counts = [one for one in draft.count_columns() if not one.says(vocabulary.OF_A_SPELL)]
    return draft.names_the_activity() or (bool(draft.activity_columns()) and len(counts) < 4)


def _starts_and_stops(draft: Draft) -> Iterator[Sign]:
    worded = [one for one in draft.whole_body if one.holds_words][:_COLUMNS]
    for column in worded:
        events = [vocabulary.key(cell) for cell in column.cells[:_ROWS]]
        finding = _(
            "This looks like a log of starts and stops, as %(column)s shows.",
            column=quote(column.name),
        )
        starts = sum(not vocabulary.BEGINS.isdisjoint(event.split()) for event in events)
        stops = sum(not vocabulary.ENDS.isdisjoint(event.split()) for event in events)
        if min(starts, stops) >= max(1, len(events) / 4):
            # A machine can be seen starting up or at a stop, but not as often the one as the other.
            paired = abs(starts - stops) <= 1 and 3 * (starts + stops) > 2 * len(events)
            yield Sign(finding, paired and len(events) > 3 and len(worded) > 1)
        elif not column.is_detail and _alternates(draft, column, worded):
            yield Sign(finding, False)


def _alternates(draft: Draft, column: Column, worded: Sequence[Column]) -> bool:
    """Whether each activity has two words in turn, at different times."""
    events = [fold(cell) for cell in column.cells[:_ROWS]]
    others = [one for one in worded if one is not column and one.key not in vocabulary.NOTE]
    if len(set(events)) != 2 or len(events) < 4 or column.key in vocabulary.ACTIVITY:
        return False
    if set(events) != {"on", "off"} and not any(len(set(one.values)) > 1 for one in others):
        return False
    clocks = [one for one in draft.whole_body if one.holds_numbers or not one.holds_words]
    rows = defaultdict(list)
    for at in range(len(events)):
        rows[tuple(fold(one.cells[at]) for one in others)].append(at)
    pairs = [pair for run in rows.values() for pair in zip(run[::2], run[1::2], strict=False)]
    return 2 * len(pairs) >= 0.9 * len(events) and all(
        events[start] == events[0] != events[stop]
        and any(one.cells[start] != one.cells[stop] for one in clocks)
        for start, stop in pairs
    )


def _spans(columns: list[Column]) -> Iterator[Sign]:
    """A start with an end or a length. Spans that are all as long are a sample's intervals."""
    clocks = [one for one in columns if not one.holds_words][: 3 * _COLUMNS]
    read = [(one, _seconds(one)) for one in clocks if not one.numbers_the_rows]
    read = [(one, times) for one, times in read if len(set(times) - {None}) > 1][:_COLUMNS]
    for (first, starts), (second, ends) in combinations(read, 2):
        if first.says(vocabulary.NOT_A_SPELL):
            continue
        finding = _(
            "This looks like a log of durations, timed by %(one)s and %(other)s.",
            one=quote(first.name),
            other=quote(second.name),
        )
        for start, length in ((starts, ends), (ends, starts)):
            if any(_leads_to_the_next(start, length, unit) for unit in (1, 60, 1 / 60)):
                yield Sign(finding, True)
        if first.holds_numbers != second.holds_numbers:
            continue
        lengths = [_between(start, end, first) for start, end in zip(starts, ends, strict=True)]
        known = [length for length in lengths if length is not None]
        if not _vary(known) or 5 * sum(length < 0 for length in known) > len(known):
            continue
        headed = first.says(vocabulary.BEGINS) and second.says(vocabulary.ENDS)
        steps = [abs(b - a) for a, b in pairwise(starts) if a is not None and b is not None]
        if _leads_to_the_next(starts, lengths, 1) or _leads_to_the_next(
            starts[::-1], lengths[::-1], 1
        ):
            yield Sign(finding, headed or len(known) > 3 or not first.holds_numbers)
        elif headed or (
            not first.holds_numbers
            and (
                _A_SPELL <= median(known) < _DAY / 2
                or (any(steps) and 0.5 <= median(known) / median(filter(None, steps)) <= 2)
                or any(_is_length(times, lengths) for _one, times in read)
            )
        ):
            yield Sign(finding, False)


def _ranges(columns: list[Column]) -> Iterator[Sign]:
    """A start and an end in one cell, as in "08:00-08:45"."""
    for column in columns[:_COLUMNS]:
        cells = column.values[:_ROWS]
        ends = [one.groups() for one in map(_RANGE.fullmatch, dict.fromkeys(cells)) if one]
        times = [(_instant(start), _instant(end)) for start, end in ends]
        lengths = [end - start for start, end in times if start and end]
        # Shifts and the hours of a sample come again, and have few lengths.
        if len(set(lengths)) > 2 and _vary(lengths) and 2 * len(lengths) > len(cells):
            yield _shown_by(column)


def _shown_by(column: Column) -> Sign:
    name = quote(column.name)
    return Sign(_("This looks like a log of durations, as %(column)s shows.", column=name), False)


def _between(start: float | None, end: float | None, column: Column) -> float | None:
    if start is None or end is None:
        return None
    past_midnight = column.holds_times and start - end > _DAY / 2
    return end - start + _DAY * past_midnight


def _vary(lengths: Sequence[float]) -> bool:
    counts = Counter(round(length, 3) for length in lengths)
    return len(counts) > 1 and max(counts.values()) < 0.8 * len(lengths)


def _leads_to_the_next(starts: Seconds, lengths: Seconds, unit: float) -> bool:
    met = [
        length
        for (start, after), length in zip(pairwise(starts), lengths, strict=False)
        if start is not None and after is not None and length and length > 0
        if after != start and abs(start + length * unit - after) % _DAY < 0.001
    ]
    return len(met) >= max(2, 0.7 * (len(starts) - 1)) and _vary(met)


def _is_length(column: Seconds, lengths: Seconds) -> bool:
    pairs = [(a, b) for a, b in zip(column, lengths, strict=True) if a and b]
    return any(
        sum(abs(a * unit - b) < 1 for a, b in pairs) >= max(2, 0.8 * len(lengths))
        for unit in (1, 60)
    )


def _seconds(column: Column) -> Seconds:
    cells = [cell.strip() for cell in column.cells[:_ROWS]]
    if column.holds_numbers:
        plain = (re.fullmatch(r"\d{1,12}([.,]\d+)?", cell) for cell in cells)
        return [float(one[0].replace(",", ".")) if one else None for one in plain]
    return list(map(_instant, cells))


def _instant(cell: str) -> float | None:
    day, clock = None, read_time(cell)
    if clock is None:
        text, rest = split_moment(cell)
        day, clock = in_either_order(text), read_time(rest)
    if clock is None:
        return None
    days = day.toordinal() if day else 0
    return days * _DAY + clock.hour * 3600 + clock.minute * 60 + clock.second


def _durations(columns: list[Column]) -> Iterator[Sign]:
    for column in columns:
        if column.says(vocabulary.NOT_A_SPELL):
            continue
        if column.holds_words:
            found = len(set(column.values)) > 1 and column.mostly(
                lambda value: _WITH_UNIT.fullmatch(value.lower())
            )
        else:
            headed = column.says(vocabulary.DURATION)
            found = (headed or column.holds_times) and _are_lengths(column, headed)
        if found:
            yield _shown_by(column)


def _are_lengths(column: Column, headed: bool) -> bool:
    """Times of day and times since the start go up, as a rule."""
    if headed and column.holds_times:
        return len(set(column.values)) > 1 and not column.key.startswith(("hour", "min"))
    lengths = [length for length in _seconds(column) if length is not None]
    if not _vary(lengths):
        return False
    falls = sum(b < a for a, b in pairwise(lengths))
    if headed:
        return len(lengths) < 6 or 5 * falls >= len(lengths)
    return median(lengths) < 2 * 3600 and falls >= max(1, len(lengths) / 4)
