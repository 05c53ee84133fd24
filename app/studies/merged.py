"""Activities and subjects that were merged into others, and what stands for them now."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple


class Merged(NamedTuple):
    """`into` may have been merged too. `now` is the end of that chain."""

    id: int
    name: str
    into: int
    now: int


def names_of(merged: Mapping[int, Merged]) -> dict[int, str]:
    return {key: one.name for key, one in merged.items()}


def chains(links: Iterable[tuple[int, str, int]]) -> dict[int, Merged]:
    """By id, from (id, name, into).

    >>> chains([(1, "Idle", 2), (2, "Waiting", 3)])[1]
    Merged(id=1, name='Idle', into=2, now=3)
    """
    targets = {key: (name, into) for key, name, into in links}

    def end(key: int) -> int:
        while key in targets:
            key = targets[key][1]
        return key

    return {key: Merged(key, name, into, end(key)) for key, (name, into) in targets.items()}
