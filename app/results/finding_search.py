"""The search for parts that differ from the rest by more than chance explains."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from app.results import categories, parts
from app.results.anonymity.sample import Sample
from app.results.breakdown import dimensions_of
from app.results.categories import Category
from app.results.questions import answers
from app.stats.arrays import Floats
from app.stats.coded_column import Coded
from app.stats.parts.contrasts import p_values, passes_holm
from app.studies.model import Study
from app.studies.questions.model import Question
from app.studies.sums.rest_sums import Sides

_MOST_FINDINGS = 5
_LARGEST_ACTIVITIES = 5

Way = Literal["hour", "shift", "subject"] | Question


@dataclass(frozen=True)
class Finding:
    """`key` is the part's hour, shift, or id of a subject or choice, and `part` its name.

    `n` and `rest_n` count the observations on each side.
    """

    of: Category
    by: Way
    key: Any
    part: str
    share: float
    rest: float
    p: float
    n: int
    rest_n: int

    def follows_from(self, other: "Finding") -> bool:
        """Whether less than half of its difference is left once `other` is out of the rest."""
        if (self.of, self.by) != (other.of, other.by) or self is other:
            return False
        if not (left := self.rest_n - other.n):
            return True
        without = (self.rest * self.rest_n - other.share * other.n) / left
        return (self.share - without) / (self.share - self.rest) < 0.5


@dataclass(frozen=True)
class Findings:
    """`tests` counts the comparisons that had enough observations to be made."""

    listed: list[Finding]
    tests: int = 0
    too_few_rounds: bool = False

    @property
    def told(self) -> list[Finding]:
        """Without echoes: one bad part makes all others look good. Of two, the weightier stays."""
        kept = list(self.listed)
        for one in reversed(self.listed):
            if any(one.follows_from(other) for other in kept):
                kept.remove(one)
        return kept


class Contrast(NamedTuple):
    """`way`, `code` and `outcome` are positions in what was searched."""

    way: int
    code: int
    outcome: int
    share: float
    rest: float
    p: float
    n: int
    rest_n: int


def search(sample: Sample) -> Findings:
    """In the whole study, the weightiest first."""
    study, outcomes = sample.study, _outcomes(sample.study)
    correlations = sample.correlations(outcomes)
    if correlations is None:
        return Findings([], too_few_rounds=True)
    ways, keys, compared = [], [], []
    for by, column in _columns(sample):
        ways.append(by)
        keys.append(column.values)
        compared.append(_nameable(study, by, column, sample.beside_rest(outcomes, column)))
    kept, tests = standing_out(compared, correlations, 1 - study.confidence)
    listed = []
    for one in kept:
        by, key = ways[one.way], keys[one.way][one.code]
        name = answers.name(by, key) if isinstance(by, Question) else parts.name(study, by, key)
        figures = one.share, one.rest, one.p, one.n, one.rest_n
        listed.append(Finding(outcomes[one.outcome], by, key, str(name), *figures))
    return Findings(listed, tests)


def standing_out(
    compared: Sequence[Sides], correlations: Floats, alpha: float
) -> tuple[list[Contrast], int]:
    """Those to show, and the number of tests made."""
    tested = [
        one for way, sides in enumerate(compared) for one in _tested(way, sides, correlations)
    ]
    passed = passes_holm([one.p for one in tested], alpha)
    best: dict[tuple[int, int], Contrast] = {}
    for one in sorted((one for one, own in zip(tested, passed, strict=True) if own), key=_rank):
        best.setdefault((one.way, one.code), one)
    return list(best.values())[:_MOST_FINDINGS], len(tested)


def _tested(way: int, sides: Sides, correlations: Floats) -> Iterator[Contrast]:
    ps = p_values(sides.parts, sides.rests, correlations)
    shares, rests = sides.parts.shares, sides.rests.shares
    ns = np.hstack([sides.parts.n, sides.rests.n]).tolist()
    for line, outcome in np.argwhere(~np.isnan(ps)).tolist():
        share, rest, p = (float(one[line, outcome]) for one in (shares, rests, ps))
        yield Contrast(way, int(sides.codes[line]), outcome, share, rest, p, *ns[line])


def _rank(one: Contrast) -> tuple[float, int, float]:
    """Rounded, so that of a share and its complement the earlier outcome always wins."""
    return -round(abs(one.share - one.rest) * one.n, 6), one.outcome, -one.share


def _outcomes(study: Study) -> list[Category]:
    """Of two that say the same, the earlier is shown."""
    classes = [categories.of_class(study, one) for one in ("lost", "productive")]
    if any(classes):
        return [*filter(None, classes), *categories.of_losses(study)]
    counts = study.totals.counts
    by_size = sorted(categories.of_activities(study), key=lambda one: -counts[min(one.members)])
    return by_size[:_LARGEST_ACTIVITIES]


def subjects_are(study: Study) -> str:
    """Whatever the setting says, areas are places and a roster holds people."""
    if study.has.moments:
        return "people"
    return "places" if study.has.areas else study.subjects_are


def _columns(sample: Sample) -> Iterator[tuple[Way, Coded]]:
    """Each row's part as a breakdown shows it, so an anonymous study's small ones are None."""
    study = sample.study
    ways: list[Literal["hour", "shift", "subject"]] = ["hour", "shift"]
    if subjects_are(study) != "people":
        ways.append("subject")
    for by in ways:
        if by in dimensions_of(study):
            yield by, parts.shown(sample, by, sample.everything)
    for question in study.questions:
        to_all = all(question.applies_to(one.id) for one in study.reported_activities)
        if to_all and not question.any_of:
            chosen = answers.chosen(sample, question)
            firsts = [None if ids is None else ids[0] if ids else "none" for ids in chosen.values]
            yield question, Coded(firsts, chosen.narrow)


def _nameable(study: Study, by: Way, column: Coded, sides: Sides) -> Sides:
    """Withheld answers and "none of these" are in the rest, but are no part."""
    if not isinstance(by, Question):
        return sides
    named = by.choice_names.keys() - _of_one_person(study, by)
    lines = np.flatnonzero([column.values[code] in named for code in sides.codes])
    return sides.only(lines)


def _of_one_person(study: Study, question: Question) -> set[int]:
    """The choices that one person has, or all but one. To name such a choice names that person."""
    if question.asked != "of_subject" or subjects_are(study) != "people":
        return set()
    given = [own[question.id] for own in study.subject_answers.values() if question.id in own]
    holders = Counter(choice for ids in given for choice in ids)
    return {choice for choice, count in holders.items() if count in (1, len(given) - 1)}
