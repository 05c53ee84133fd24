"""The sums over rounds of each part, and of all other parts together.

The rest is not the whole less the part: a round that holds both is a smaller round in the rest.
"""

from typing import NamedTuple

import numpy as np

from app.stats.arrays import Bools, Ints
from app.stats.cautious import Clusters
from app.stats.coded_column import distinct
from app.studies.sums import array_sums
from app.studies.sums.array_sums import NO_ROUND, Places, clusters_of


class Sides(NamedTuple):
    """A line for each of the parts' `codes`, and a column for each category."""

    codes: Ints
    parts: Clusters
    rests: Clusters

    def only(self, lines: Ints) -> "Sides":
        parts, rests = (
            Clusters._make(np.asarray(sums)[lines] for sums in side)
            for side in (self.parts, self.rests)
        )
        return Sides(self.codes[lines], parts, rests)


def by_part(places: Places, rows: Ints, parts: Ints, rounds: Ints, weights: Ints) -> Ints:
    """A table for `sides`, with the arguments of `array_sums.by_part`.

    After each part's sums it has by how much the whole's sums fall without that part. The whole
    comes first. Unlike the rests' own sums, these add up over tables that lack some parts.
    """
    table = np.zeros((int(parts.max(initial=0)) + 2, 2, 3, len(places.keys) + 1), np.int64)
    lone = rounds == NO_ROUND
    if lone.any():
        own = array_sums.by_part(places, rows[lone], parts[lone], rounds[lone], weights[lone])
        table[0, 0], table[1 : len(own) + 1] = own.sum(0), own[:, None]
        rows, parts, rounds, weights = (one[~lone] for one in (rows, parts, rounds, weights))
    if len(rows):
        _add_rounds(table, places, rows, parts.astype(np.int64), rounds, weights)
    return table


def sides(table: Ints) -> Sides:
    """Of the parts that have observations, and a rest that has."""
    own, rest = table[1:, 0], table[0, 0] - table[1:, 1]
    codes = np.flatnonzero((own[:, 0, -1] > 0) & (rest[:, 0, -1] > 0))
    return Sides(codes, clusters_of(own[codes]), clusters_of(rest[codes]))


def _add_rounds(
    table: Ints, places: Places, rows: Ints, parts: Ints, rounds: Ints, weights: Ints
) -> None:
    """A piece is one round within one part. It has x of m, and its round `xs` of `ms`."""
    count, codes = int(rounds.max()) + 1, places.codes[rows]
    pieces, in_piece = distinct(parts * count + rounds)
    its_part, its_round = np.divmod(pieces, count)
    starts = np.flatnonzero(np.diff(its_part, prepend=-1))
    lines, amounts = its_part[starts] + 1, weights.astype(float)

    def added(column: int, side: int, *terms: Ints | Bools) -> None:
        for kind, term in enumerate(terms):
            table[lines, side, kind, column] += np.add.reduceat(term, starts, dtype=np.int64)

    m = np.bincount(in_piece, amounts).astype(np.int64)
    sizes = np.bincount(its_round, m).astype(np.int64)
    ms = sizes[its_round]
    table[0, 0, :, -1] += sizes.sum(), sizes @ sizes, np.count_nonzero(sizes)
    added(-1, 0, m, m * m, m > 0)
    added(-1, 1, m, m * (2 * ms - m), m == ms)
    for column in range(len(places.keys)):
        counts = (places.table == column).any(1)[codes]
        x = np.bincount(in_piece, amounts * counts).astype(np.int64)
        totals = np.bincount(its_round, x).astype(np.int64)
        xs = totals[its_round]
        table[0, 0, :, column] += totals.sum(), totals @ totals, totals @ sizes
        added(column, 0, x, x * x, x * m)
        added(column, 1, x, x * (2 * xs - x), xs * m + x * (ms - m))
