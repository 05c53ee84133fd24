"""Random whole numbers that a stored seed gives again in any later version.

Neither `random` nor numpy promises that for its integer draws, so these come from a hash.
"""

from hashlib import blake2b


class Stream:
    def __init__(self, name: str) -> None:
        self._name = name.encode()
        self._drawn = 0

    def below(self, limit: int) -> int:
        """One of 0 … limit − 1. With 128 bits to divide, the remainder's bias is negligible."""
        self._drawn += 1
        digest = blake2b(b"%b/%d" % (self._name, self._drawn), digest_size=16).digest()
        return int.from_bytes(digest, "big") % limit

    def subset(self, size: int, limit: int) -> list[int]:
        """Different numbers below `limit`, sorted, every set equally likely (Floyd's method)."""
        chosen: set[int] = set()
        for top in range(limit - size, limit):
            pick = self.below(top + 1)
            chosen.add(top if pick in chosen else pick)
        return sorted(chosen)

    def shuffled(self, size: int) -> list[int]:
        order = list(range(size))
        for top in range(size - 1, 0, -1):
            pick = self.below(top + 1)
            order[top], order[pick] = order[pick], order[top]
        return order

    def near(self, value: int, reach: int, limit: int) -> int:
        """A number below `limit` and within `reach` of `value`.

        The step is mirrored at both ends. So a to b is as likely as b to a, and a uniform value
        gives a uniform result.
        """
        moved = value - reach + self.below(2 * reach + 1)
        return -1 - moved if moved < 0 else min(moved, 2 * limit - 1 - moved)
