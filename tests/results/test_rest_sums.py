"""Each part's rest, against sums over the rows that are left."""

import numpy as np
import pytest

from app.studies.sums import array_sums, rest_sums
from app.studies.sums.array_sums import NO_ROUND, Places


@pytest.mark.parametrize("seed", range(20))
def test_the_rest_is_what_remains_of_each_round(seed):
    chance, size = np.random.default_rng(seed), 3 + 4 * seed
    places = Places.of_lines([[0, 1], [1], [], [2]], chance.integers(0, 4, size), 3)
    parts, rounds = chance.integers(0, 5, size), chance.integers(NO_ROUND, 7, size)
    weights = chance.integers(1, 4, size)

    def table(summing, chosen, codes):
        rows = np.flatnonzero(chosen)
        return summing(places, rows, codes[rows], rounds[rows], weights[rows])

    found = rest_sums.sides(table(rest_sums.by_part, parts >= 0, parts))
    assert found.codes.tolist() == sorted(set(parts.tolist()))
    for line, code in enumerate(found.codes):
        for side, chosen in ((found.parts, parts == code), (found.rests, parts != code)):
            (sums,) = table(array_sums.by_part, chosen, 0 * parts)
            number, n, m2, *by_category = (one[line].tolist() for one in side)
            assert [n + m2 + number, by_category] == [sums[:, -1].tolist(), sums[:, :-1].tolist()]
