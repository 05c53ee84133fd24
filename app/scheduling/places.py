"""Give each person of a roster a place in the draw. People who never work together share one."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import count

# The starts of a person's shifts. None is every shift.
_Starts = tuple[str, ...] | None


def assign(people: Mapping[int, _Starts], earlier: Mapping[int, int]) -> dict[int, int]:
    """Each keeps their `earlier` place if it is free in their shifts, or gets the first that is.

    Of two who want the same place, the one who is listed first has it.

    >>> assign({7: ("06:00",), 8: ("14:00",), 9: None}, {})
    {7: 0, 8: 0, 9: 1}
    """
    found: dict[int, int] = {}
    always: set[int] = set()
    taken = defaultdict[int, set[str]](set)

    def is_free(place: int, starts: _Starts) -> bool:
        if place in always:
            return False
        return taken[place].isdisjoint(starts) if starts else not taken[place]

    def take(person: int, place: int) -> None:
        found[person] = place
        if starts := people[person]:
            taken[place].update(starts)
        else:
            always.add(place)

    for person, starts in people.items():
        if person in earlier and is_free(earlier[person], starts):
            take(person, earlier[person])
    for person, starts in people.items():
        if person not in found:
            take(person, next(place for place in count() if is_free(place, starts)))
    return found
