"""A coded column does what a plain list would, also where its codes outgrow their type."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.stats.coded_column import Coded, combined


def listed(column):
    return [column.values[code] for code in column.codes]


def check_against_lists(first, second, seed):
    one, other, chance = Coded.of(first), Coded.of(second), np.random.default_rng(seed)
    both, plain = one.followed_by(other), first + second
    rows = chance.random(len(plain)) < 0.5
    blanked = [None if gone else value for value, gone in zip(plain, rows, strict=True)]
    assert listed(both) == plain
    assert listed(both.blanked(rows)) == blanked
    assert listed(both.blanked(rows).otherwise(both)) == plain
    assert listed(both.taken(np.flatnonzero(rows))) == [plain[at] for at in np.flatnonzero(rows)]
    assert listed(both.mapped(lambda value: value // 2)) == [value // 2 for value in plain]
    assert listed(combined(both, both.mapped(bool))) == [(value, bool(value)) for value in plain]
    for test in ((3).__gt__, (3).__le__, (1).__and__, (-1).__eq__):
        assert both.where(test).tolist() == [bool(test(value)) for value in plain]
    assert (both.codes * 1000 // 1000 == both.narrow).all()


@given(*[st.lists(st.integers(0, 30))] * 2, st.integers(0, 9))
def test_short_columns(first, second, seed):
    check_against_lists(first, second, seed)


@pytest.mark.parametrize("count", [254, 255, 256, 257, 65_535])
@pytest.mark.parametrize("added", [0, 2])
def test_columns_at_the_edge_of_a_type(count, added):
    check_against_lists(list(range(count)), list(range(count - 2, count + added)), count)
