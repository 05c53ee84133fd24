"""The shifts that one subject works, and how they changed. A shift is known by its start."""

from typing import Any

# Such as ("06:00", "14:00"). None is every shift, also one that is added later.
Starts = tuple[str, ...] | None
# Each [since, starts] in order of time, with `since` in microseconds. Before the first: None.
History = list[list[Any]] | None

ALL_ALONG = 0


def start_of(label: str) -> str:
    """
    >>> start_of("06:00–14:00")
    '06:00'
    """
    return label[:5]


def at(history: History, micros: int) -> Starts:
    starts = next((own for since, own in reversed(history or ()) if since <= micros), None)
    return tuple(starts) if starts else None


def latest(history: History) -> Starts:
    return at(history, history[-1][0]) if history else None


def changed(history: History, since: int, starts: Starts) -> History:
    """With `starts` from `since` on, in place of whatever was to come."""
    kept = [entry for entry in history or () if entry[0] < since]
    if latest(kept) != starts:
        kept.append([since, starts and list(starts)])
    return kept or None


def joined(one: History, other: History) -> History:
    """At each time, the shifts of either."""
    both: History = None
    for since in sorted({entry[0] for entry in [*(one or ()), *(other or ())]}):
        first, second = at(one, since), at(other, since)
        both = changed(both, since, first and second and tuple(sorted({*first, *second})))
    return both


def periods(history: History, start: str) -> list[tuple[int, int | None]]:
    """The first and last microsecond of each time in which the shift was among them."""
    changes = sorted({ALL_ALONG, *(entry[0] for entry in history or ())})
    ends = [*(since - 1 for since in changes[1:]), None]
    return [
        (since, end)
        for since, end in zip(changes, ends, strict=True)
        if overlap(at(history, since), (start,))
    ]


def joined_until(kept: History, other: History, until: int) -> History:
    """The shifts of either up to `until`, and from then on only those of `kept`."""
    both = changed(joined(kept, other), until, at(kept, until))
    return [*(both or ()), *(entry for entry in kept or () if entry[0] > until)] or None


def overlap(one: Starts, other: Starts) -> bool:
    return not (one and other and set(one).isdisjoint(other))
