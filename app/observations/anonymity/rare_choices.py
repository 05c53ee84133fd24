"""Which choices an anonymous study withholds, so that no answers single out a person.

A choice is withheld everywhere or nowhere, so the figures of those that are shown stay whole.
All that is shown comes from the same masked answers, so subtracting one table from another
gives nothing finer than they do.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from app.stats.arrays import Bools, Ints
from app.studies.privacy import FEWEST_SUBJECTS
from app.studies.questions.model import WITHHELD, Answers, Question

FEWEST_ALIKE = FEWEST_SUBJECTS
# One round proves little: a kept answer may have been left standing, or a button missed.
SHARE_OF_ROUNDS = 1 / 4
# These two can point at a person as well as a choice can.
NONE_OF_THESE, UNANSWERED = -1, -2
NO_ROUND = -1

Value = tuple[int, ...]
_Part = TypeVar("_Part")


class Kind(NamedTuple):
    """Observations with the same answers. Without an activity, every question applies."""

    answers: Answers
    activity_id: int | None = None

    def value(self, question: Question) -> Value | None:
        """None if the question does not apply."""
        if question.id in self.answers:
            return self.answers[question.id] or (NONE_OF_THESE,)
        applies = self.activity_id is None or question.applies_to(self.activity_id)
        return (UNANSWERED,) if applies else None


@dataclass(frozen=True)
class Veil:
    """`hidden` holds the withheld choices of each question that has any.

    `unseen` are those of no counted observation. A void or held one may still have them.
    """

    hidden: Mapping[int, frozenset[int]] = field(default_factory=dict)
    questions: Sequence[Question] = ()
    unseen: Mapping[int, frozenset[int]] = field(default_factory=dict)

    def over(self, answers: Answers, activity_id: int | None = None) -> Answers:
        """`WITHHELD` stands in for every withheld choice."""
        if not self.questions:
            return answers
        shown, kind = dict(answers), Kind(answers, activity_id)
        for question in self.questions:
            hidden = self.unseen[question.id].union(self.hidden.get(question.id, ()))
            value = kind.value(question)
            if value and not hidden.isdisjoint(value):
                shown[question.id] = _veiled(value, hidden)
        return shown


class Seen(NamedTuple):
    """For each entry: its place among the kinds, its round, its count, and whether it was tapped.

    Each source's part of a round has a number of its own.
    """

    kinds: Ints
    rounds: Ints
    counts: Ints
    tapped: Bools

    def shared(self, part_of_kind: Ints, width: int) -> tuple[Bools, Bools]:
        """Whether each part is often seen on several people at once, and is in any round at all.

        Where tablets saw a part, only they speak for it, so typed lines cannot pad it.
        """
        parts = part_of_kind[self.kinds]
        usable = (parts >= 0) & (self.rounds != NO_ROUND)
        by_tablet = np.bincount(parts[usable & self.tapped], minlength=width) > 0
        usable &= self.tapped | ~by_tablet[parts]
        cells, places = np.unique(self.rounds[usable] * width + parts[usable], return_inverse=True)
        several = np.bincount(places, self.counts[usable], len(cells)) >= FEWEST_ALIKE
        rounds = np.bincount(cells % width, minlength=width)
        enough = np.bincount(cells[several] % width, minlength=width) >= SHARE_OF_ROUNDS * rounds
        return enough & (rounds > 0), rounds > 0

    def rounds_with(self, kinds: Sequence[bool]) -> set[int]:
        return set(self.rounds[np.array(kinds)[self.kinds]].tolist()) - {NO_ROUND}


def veil_for(
    questions: Iterable[Question],
    kinds: Sequence[Kind],
    seen: Seen,
    vouched: Callable[[Question, Value], bool] = lambda _question, _value: False,
) -> Veil:
    """Each question divides the groups that the earlier ones left, while every group is shared.

    Subjects' questions go first. `vouched` speaks for an answer that is in no round.
    """
    ordered = sorted(questions, key=lambda one: (one.asked != "of_subject", one.id))
    sizes = np.bincount(seen.kinds, seen.counts, len(kinds)).tolist()
    everyone: list[Hashable] = [()] * len(kinds)
    groups, hidden, unseen = everyone, {}, {}
    for question in ordered:
        values = [kind.value(question) for kind in kinds]
        offered = frozenset([*question.choice_names, NONE_OF_THESE])
        unseen[question.id] = offered.difference(*filter(None, values))
        if not any(value and value != (UNANSWERED,) for value in values):
            continue
        stray = _blanks_are_stray(values, seen)
        judged = [None if stray and value == (UNANSWERED,) else value for value in values]
        split = _Split(question, judged, sizes, seen, vouched)
        withheld = frozenset([WITHHELD])
        while more := split.to_withhold(everyone, withheld) or split.to_withhold(groups, withheld):
            withheld |= more
        if len(withheld) > 1:
            hidden[question.id] = withheld
        if any(value and not withheld.issuperset(value) for value in judged):
            groups = _divided(groups, values, judged, withheld, seen)
    return Veil(hidden, ordered, unseen)


class _Split(NamedTuple):
    question: Question
    values: Sequence[Value | None]
    sizes: Sequence[float]
    seen: Seen
    vouched: Callable[[Question, Value], bool]

    def to_withhold(self, groups: Sequence[Hashable], withheld: frozenset[int]) -> set[int]:
        """The rarest choice of each part that is too small.

        Where that part is what is withheld already, the rarest choice of its group joins it.
        """
        keys = [
            None if value is None or group is None else (group, _veiled(value, withheld))
            for group, value in zip(groups, self.values, strict=True)
        ]
        parts, codes = _coded(keys)
        shared, in_a_round = self.seen.shared(codes, len(parts) or 1)
        small = [
            part
            for at, part in enumerate(parts)
            if not (shared[at] or (not in_a_round[at] and self.vouched(self.question, part[1])))
        ]
        if not small:
            return set()
        sizes: defaultdict[Hashable, Counter[int]] = defaultdict(Counter)
        for key, size in zip(keys, self.sizes, strict=True):
            if key:
                sizes[key[0]].update({one: int(size) for one in key[1] if one != WITHHELD})
        own = [(group, set(value) - withheld) for group, value in small]
        if not any(choices for _group, choices in own):
            own = [(group, set(sizes[group])) for group, _value in small]
        return {
            min((sizes[group][one], one) for one in choices)[1] for group, choices in own if choices
        }


def _blanks_are_stray(values: Sequence[Value | None], seen: Seen) -> bool:
    """Blanks in most rounds may be the person whom no choice fits. Fewer are slips."""
    answered = seen.rounds_with([value not in (None, (UNANSWERED,)) for value in values])
    blank = seen.rounds_with([value == (UNANSWERED,) for value in values])
    return not answered or 2 * len(blank & answered) < len(answered)


def _divided(
    groups: Sequence[Hashable],
    values: Sequence[Value | None],
    judged: Sequence[Value | None],
    withheld: frozenset[int],
    seen: Seen,
) -> list[Hashable]:
    """A few stray blanks are nobody's group, so theirs is None."""
    keys = [
        None if group is None else (group, value and _veiled(value, withheld))
        for group, value in zip(groups, values, strict=True)
    ]
    parts, codes = _coded(keys)
    shared, _in_a_round = seen.shared(codes, len(parts) or 1)
    return [
        None if code < 0 or (value != kept and not shared[code]) else code
        for code, value, kept in zip(codes.tolist(), values, judged, strict=True)
    ]


def _coded(keys: Sequence[_Part | None]) -> tuple[list[_Part], Ints]:
    places: dict[_Part, int] = {}
    codes = [-1 if key is None else places.setdefault(key, len(places)) for key in keys]
    return list(places), np.array(codes, dtype=np.int64)


def _veiled(value: Value, hidden: frozenset[int]) -> Value:
    if hidden.isdisjoint(value):
        return value
    return (WITHHELD, *(one for one in value if one not in hidden))
