"""One part that differs is in every other part's rest."""

from app.results.finding_search import Finding, Findings


def told(*parts, listed):
    """`parts` are (count, n). Those at the places `listed` passed the search, in that order."""
    count, n = map(sum, zip(*parts, strict=True))
    found = [
        Finding(None, "hour", at, "", x / m, (count - x) / (n - m), 0, m, n - m)
        for at, (x, m) in enumerate(parts)
    ]
    return [one.key for one in Findings([found[at] for at in listed]).told]


def test_of_two_parts_only_the_weightier_is_told():
    assert told((80, 200), (10, 100), listed=[0, 1]) == [0]


def test_a_part_that_only_looks_good_beside_a_bad_one_is_left_out_wherever_it_ranks():
    parts = (100, 1000), (30, 300), (105, 150)
    assert told(*parts, listed=[0, 2]) == told(*parts, listed=[2, 0]) == [2]


def test_two_bad_parts_and_a_good_one_are_all_told():
    usual = [(30, 100)] * 6
    assert told((60, 100), (55, 100), (5, 100), *usual, listed=[0, 2, 1]) == [0, 2, 1]
