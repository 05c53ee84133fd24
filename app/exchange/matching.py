"""Which looks of a file an earlier import already brought. No database.

A look's place is when it was made and of whom. Where that has no time of day, or there is none,
its place among its neighbours stands in. Each stored look answers for one look of the file, so
equal rows stay separate.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, log
from typing import NamedTuple

# A run of looks is taken as the same if chance would bring it into one file in so many.
_ODDS = 1000
_RUNS_TRIED = 200
# An undated file that starts with fewer of an import's looks could as well be another file.
_SHORTEST_START = 3


class Look(NamedTuple):
    """`when` is None if nothing says. `timed` is whether it has a time of day.

    `details` are such as the note. One that either side lacks is no difference.
    """

    when: Hashable
    timed: bool
    subject: Hashable
    activity: Hashable
    n: int
    tally: bool = False
    details: tuple[Hashable, ...] = ()
    round_id: str | None = None

    @property
    def place(self) -> Hashable:
        return self.when, self.subject

    @property
    def content(self) -> Hashable:
        return self.subject, self.activity, self.n


@dataclass
class Match:
    """`known` and `changed` have the stored look for each index into the file.

    `related` are the imports of which the file is a version, and `gone` their looks that it lacks.
    `strays` counts those of them that lie between times that the file has.
    """

    known: dict[int, Look] = field(default_factory=dict)
    changed: dict[int, Look] = field(default_factory=dict)
    gone: list[Look] = field(default_factory=list)
    related: list[int] = field(default_factory=list)
    strays: int = 0

    @property
    def doubtful(self) -> bool:
        """Another crew or ward may have been seen at some of the same times."""
        return 4 * (len(self.changed) + self.strays) > len(self.known)


def match(
    file: Sequence[Look],
    imports: dict[int, list[Look]],
    *,
    ordered: bool = True,
    whole_places: bool = False,
) -> Match:
    """`imports` are oldest first, and their looks in the order of their file if `ordered`.

    With `whole_places`, as in a head count, one more look at a known place is a change to it.
    """
    found, at_place = Match(), defaultdict(list)
    for at, look in enumerate(file):
        at_place[look.place].append(at)
    stored: dict[Hashable, list[Look]] = {}
    for import_id, looks in imports.items():
        own = defaultdict(list)
        for look in looks:
            if look.when is not None:
                own[look.place].append(look)
        shared = [
            (some, [file[at] for at in at_place[place]], len(stored.get(place, ())))
            for place, some in own.items()
            if place in at_place
        ]
        if _share_places(shared):
            found.related.append(import_id)
            for place, some in own.items():
                stored.setdefault(place, []).extend(some)
            found.strays += _strays(looks, at_place)
    for place, looks in stored.items():
        _pair(found, file, at_place.get(place, []), looks, whole_places)
    for import_id, looks in imports.items():
        if placeless := [look for look in looks if look.when is None]:
            _match_placeless(found, file, import_id, placeless, ordered)
    return found


def _share_places(shared: list[tuple[list[Look], list[Look], int]]) -> bool:
    """Two files may well be of one day, so a date alone needs the same looks as well."""
    if any(stored[0].timed for stored, _given, _taken in shared):
        return True
    alike = sum(
        len(stored)
        for stored, given, taken in shared
        if _same_looks(stored, given) or _span(stored, given[taken:], 1)
    )
    return 2 * alike >= sum(len(stored) for stored, _given, _taken in shared) > 0


def _strays(looks: list[Look], at_place: dict[Hashable, list[int]]) -> int:
    met = [at for at, look in enumerate(looks) if look.place in at_place and look.when is not None]
    return sum(look.timed and look.place not in at_place for look in looks[met[0] : met[-1]] if met)


def _match_placeless(
    found: Match, file: Sequence[Look], import_id: int, stored: list[Look], ordered: bool
) -> None:
    free = [at for at in range(len(file)) if at not in found.known and at not in found.changed]
    given, related = [file[at] for at in free], import_id in found.related
    shortest = 1 if found.related else min(_SHORTEST_START, len(given))
    if ordered and given and given[0].when is not None:
        # A release that dropped a sheet's date left these. Such a file must have more to show.
        shortest = len(given)
    span = _span(stored, given, shortest) if ordered else None
    may_be_shuffled = len(stored) == len(given) or (not ordered and len(stored) >= shortest)
    if not span and (related or (may_be_shuffled and _same_looks(stored, given[: len(stored)]))):
        span = slice(len(stored))
    if span:
        found.related += [import_id] * (not related)
        _pair(found, file, free[span], stored, False)


def _same_looks(some: Sequence[Look], others: Sequence[Look]) -> bool:
    return len(some) == len(others) and Counter(one.content for one in some) == Counter(
        one.content for one in others
    )


def _span(stored: Sequence[Look], given: Sequence[Look], shortest: int) -> slice | None:
    """Where among `given` the stored looks stand, perhaps with a few edits."""
    codes: dict[Hashable, int] = {}
    old, new = (
        "".join(chr(codes.setdefault(one.content, len(codes)) % 0x110000) for one in looks)
        for looks in (stored, given)
    )
    if len(old) >= shortest and new.startswith(old):
        return slice(len(old))
    if not new or (size := _telling_length(old, len(new))) > min(len(old), len(new)):
        return None
    runs = range(0, len(old) - size + 1, size)
    runs = runs[:: ceil(len(runs) / _RUNS_TRIED)]
    hits: list[tuple[int, int]] = []
    for start in runs:
        if (at := new.find(old[start : start + size], hits[-1][1] + size if hits else 0)) >= 0:
            hits.append((start, at))
    if not hits or 2 * len(hits) < int(len(runs) * min(1, len(new) / len(old))):
        return None
    (first, first_at), (last, last_at) = hits[0], hits[-1]
    return slice(max(0, first_at - first), last_at + len(old) - last)


def _telling_length(looks: str, tries: int) -> int:
    """The shortest run that chance is unlikely to repeat. In a sorted list that is a long one."""
    alike = sum(n * n for n in Counter(looks).values()) / len(looks) ** 2
    chance = max(alike, sum(a == b for a, b in pairwise(looks)) / len(looks))
    return len(looks) + 1 if chance == 1 else ceil(log(_ODDS * tries) / -log(chance))


def _pair(
    found: Match, file: Sequence[Look], given: list[int], stored: list[Look], whole: bool
) -> None:
    """Of one place."""
    left: list[Look] = []
    if _lines_up([file[at] for at in given], stored):
        for at, old in zip(given, stored, strict=False):
            (found.known if _is_same(file[at], old) else found.changed)[at] = old
        given = given[len(stored) :]
    else:
        given, left = _pair_in_any_order(found, file, given, stored)
    found.changed |= dict.fromkeys(given if whole else (), stored[0])
    found.gone += left


def _lines_up(given: list[Look], stored: list[Look]) -> bool:
    """Whether no row was put in or taken out, and a few lone ones at most were edited."""
    if len(given) < len(stored):
        return False
    edits = [at for at, old in enumerate(stored) if not _is_same(given[at], old)]
    return 10 * len(edits) <= len(stored) and all(b - a > 1 for a, b in pairwise(edits))


def _pair_in_any_order(
    found: Match, file: Sequence[Look], given: list[int], stored: list[Look]
) -> tuple[list[int], list[Look]]:
    """Returns what is left of each side. The closest likeness is looked for first."""
    for likeness in (
        lambda look: (look.content, look.details),
        lambda look: look.content,
        # A tally that has grown is a change, and one for another activity is new.
        lambda look: (look.subject, look.tally and look.activity),
    ):
        waiting: dict[Hashable, deque[Look]] = defaultdict(deque)
        for old in stored:
            waiting[likeness(old)].append(old)
        rest = []
        for at in given:
            if alike := waiting.get(likeness(file[at])):
                old = alike.popleft()
                (found.known if _is_same(file[at], old) else found.changed)[at] = old
            else:
                rest.append(at)
        given, stored = rest, [old for some in waiting.values() for old in some]
    return given, stored


def _is_same(new: Look, old: Look) -> bool:
    return new.content == old.content and all(
        a == b or a is None or b is None for a, b in zip(new.details, old.details, strict=False)
    )
