"""Shorten a chart's labels so that they can still be told apart."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import takewhile


def told_apart(names: Sequence[str], shortened: Callable[[str], str]) -> list[str]:
    """`names`, but those that `shortened` would make alike lose most of their common start.

    >>> told_apart(["Lathe in hall 1 east", "Lathe in hall 2 east"], lambda one: one[:9])
    ['…hall 1 east', '…hall 2 east']
    """
    alike = defaultdict(set)
    for name in names:
        alike[shortened(name)].add(name)
    starts: dict[str, int] = {}
    for group in (own for own in alike.values() if len(own) > 1):
        columns = zip(*(name.split(" ") for name in group), strict=False)
        common = [own[0] for own in takewhile(lambda own: len(set(own)) == 1, columns)]
        # The last word in common stays, to say what the rest is of.
        starts |= dict.fromkeys(group, len(" ".join(common[:-1])))
    return [f"…{name[starts[name] + 1 :]}" if starts.get(name) else name for name in names]
