"""From totals to shares, limits and the number of observations needed. No database."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from app import clock
from app.results.hours.shift_hours import shift_hours
from app.results.limits import Estimate as Estimate
from app.results.limits import Limits, RunLimits, WeightedWeek
from app.results.limits import Typical as Typical
from app.results.week import Week, WorkingWeek, week_of
from app.stats.cautious import Clusters
from app.stats.limits import wald_n, worst_case_n
from app.stats.planning import planned_adjusted_n, planned_n
from app.studies import classes
from app.studies.model import MIN_HALF_WIDTH, Activity, Study, VerdictOn
from app.studies.totals import Totals

# Fewer rounds say too little about how many more it will take.
ROUNDS_TO_FORECAST = 10


@dataclass(frozen=True)
class Goal:
    """`crew` is the number of subjects in a round as planned, or 0 where it is not known."""

    confidence: float
    half_width: float
    minimum_n: int = 0
    verdict_on: VerdictOn = "adjusted"
    crew: int = 0
    working_week: WorkingWeek = field(default_factory=WorkingWeek)
    counts_heads: bool = False
    by_run: bool = False

    @property
    def limits(self) -> type[Limits]:
        return RunLimits if self.by_run else Limits

    def target_for(self, activity: Activity, share: float | None) -> float:
        if activity.target and activity.target_kind == "absolute":
            return activity.target
        if activity.target and activity.target_kind == "relative" and share is not None:
            return max(MIN_HALF_WIDTH, min(0.5, activity.target * share))
        return self.half_width


@dataclass(frozen=True)
class Figure:
    """`count`, `share` and `required_n` are plain. `share` and all estimates are None at n = 0.

    `adjusted` is None unless rounds hold several subjects, and `typical` until the week allows it.
    `basis` names the limits that are shown. `planned_n` is set while there are too few rounds.
    Only a part of a study has `part`, which is then shown whatever the basis.
    """

    activity: Activity
    count: int
    share: float | None
    target: float
    required_n: int
    textbook_n: int
    plain: Estimate | None = None
    adjusted: Estimate | None = None
    cautious: Estimate | None = None
    typical: Typical | None = None
    basis: VerdictOn = "adjusted"
    planned_n: int | None = None
    n: int = 0
    part: Estimate | None = None

    @property
    def observed(self) -> Estimate | None:
        """For the days observed."""
        if self.part:
            return self.part
        return self.adjusted or self.plain if self.basis == "adjusted" else self.cautious

    @property
    def best(self) -> Estimate | None:
        """The estimate that decisions rest on. Its share is the one to show."""
        return self.typical if self.basis == "typical" else self.observed

    @property
    def needed_n(self) -> int:
        """By the observations so far."""
        return self.best.required_n if self.best else self.required_n

    @property
    def expected_n(self) -> int:
        """What to tell people: by the plan at first, and then by the observations."""
        if self.planned_n is None or self.within_target:
            return self.needed_n
        return self.planned_n if self.planned_n > self.n else self.needed_n

    @property
    def still_needed(self) -> int:
        return 0 if self.within_target else max(1, self.expected_n - self.n)

    @property
    def in_verdict(self) -> bool:
        return self.activity.target_kind != "none"

    @property
    def within_target(self) -> bool:
        return self.best is not None and self.best.half_width <= self.target


@dataclass(frozen=True)
class Figures:
    n: int
    rounds: int
    goal: Goal
    rows: Sequence[Figure]
    week: Week = field(default_factory=Week)

    @property
    def adjusted(self) -> bool:
        return any(row.adjusted for row in self.rows)

    @property
    def single_round(self) -> bool:
        """One round of several subjects shows nothing of how rounds differ."""
        return self.rounds == 1 and self.n > 1

    @property
    def basis(self) -> VerdictOn:
        """The limits that are shown: the cautious ones while the study's own cannot be given."""
        if self.goal.verdict_on == "typical" and not self.week.ready:
            return "cautious"
        if self.goal.verdict_on == "adjusted" and self.single_round:
            return "cautious"
        return self.goal.verdict_on

    @property
    def on_plan(self) -> bool:
        """Whether `expected_n` still rests on the plan."""
        return self.rounds < ROUNDS_TO_FORECAST

    @property
    def governing(self) -> Figure | None:
        """The activity that needs most observations."""
        return max(self._judged, key=lambda row: row.needed_n, default=None)

    @property
    def expected_n(self) -> int:
        """What every screen gives as the study's size."""
        return max([self.goal.minimum_n, *(row.expected_n for row in self._judged)])

    @property
    def still_needed(self) -> int:
        return max([0, self.goal.minimum_n - self.n, *(row.still_needed for row in self._judged)])

    @property
    def required_n(self) -> int:
        """`expected_n`, except that the adjusted rule goes by the observations from the first."""
        if self.goal.verdict_on != "adjusted":
            return self.expected_n
        needs = (
            row.adjusted.required_n if row.adjusted else row.required_n for row in self._judged
        )
        return max([self.goal.minimum_n, *needs])

    @property
    def remaining_n(self) -> int:
        return max(0, self.required_n - self.n)

    @property
    def typical_days_to_go(self) -> int:
        """More working days until a typical week is within target. Unless the week is ready, it
        is the least that they can be."""
        if not self.week.ready:
            return max(1, self.week.days_lacking)
        short = (
            max(1, row.typical.required_days - row.typical.days)
            for row in self._judged
            if row.typical and row.typical.half_width > row.target
        )
        return max(short, default=0)

    @property
    def unseen_shifts(self) -> list[str]:
        """Those that hold the verdict back. The adjusted rule needs no shift to be known at all."""
        known = self.week.weights or self.goal.working_week.answered
        waived = self.goal.verdict_on == "adjusted" and not known
        return [] if waived else self.week.unseen_shifts

    @property
    def precise(self) -> bool:
        if self.n < max(1, self.goal.minimum_n) or self.single_round or self.unseen_shifts:
            return False
        return self.basis == self.goal.verdict_on and all(r.within_target for r in self._judged)

    @property
    def _judged(self) -> list[Figure]:
        return [row for row in self.rows if row.in_verdict]

    def under(self, verdict_on: VerdictOn) -> "Figures":
        """The same observations, judged by another rule."""
        other = replace(self, goal=replace(self.goal, verdict_on=verdict_on))
        return replace(other, rows=[replace(row, basis=other.basis) for row in self.rows])


def goal_of(study: Study) -> Goal:
    days = study.working_days
    unfinished = days.first_unfinished(clock.now().astimezone(study.zone))
    changing = days if study.past.working_times else None
    return Goal(
        study.limits_confidence,
        study.half_width,
        study.minimum_n,
        "adjusted" if study.has.runs else study.verdict_on,
        study.has.crew(study.largest_crew),
        WorkingWeek(shift_hours(study), unfinished, _answered_shifts(study), changing),
        study.has.head_count,
        study.has.runs,
    )


def _answered_shifts(study: Study) -> tuple[str, ...] | None:
    """Until a moment is answered, all that counts is from files, and no shift can be told."""
    if not study.seals_answers:
        return None
    known = study.answered_shifts
    return tuple(shift_hours(study) if known is None else known)


def figures_of(study: Study, totals: Totals | None = None, *, lean: bool = False) -> Figures:
    return figures(study.reported_activities, totals or study.totals, goal_of(study), lean=lean)


def group_figures_of(
    study: Study, totals: Totals | None = None, *, with_needs: bool = True
) -> Figures | None:
    """A row for each group, in order of first appearance, and then each activity that is in none.

    A group's row has its negative key as the activity's id. None if the study has no groups.
    """
    keys, reported = study.group_keys, study.reported_activities
    groups = {
        keys[one.id]: Activity(keys[one.id], one.group, colour=one.colour)
        for one in reversed(reported)
        if one.group
    }
    if not groups:
        return None
    in_order = [groups[key] for key in dict.fromkeys(keys[one.id] for one in reported if one.group)]
    alone = [one for one in reported if not one.group]
    return figures(
        [*in_order, *alone], totals or study.totals, goal_of(study), with_needs=with_needs
    )


def class_rows(study: Study) -> list[Activity]:
    """Each class in use. The id is its key in the totals, and the name is the API's."""
    used = {one.counts_as for one in study.reported_activities}
    return [
        Activity(classes.KEYS[one], one, colour=classes.colour(one), counts_as=one)
        for one in classes.ALL
        if one in used
    ]


def figures(
    activities: Sequence[Activity],
    totals: Totals,
    goal: Goal,
    *,
    lean: bool = False,
    with_needs: bool = True,
) -> Figures:
    """`lean` is for many figures in a row. It works out the cautious and typical limits only where
    the verdict needs them. Both it and `with_needs=False` leave their required n at 0."""
    n, confidence = totals.n, goal.confidence
    found = Figures(n, totals.rounds if n else 0, goal, [], week_of(totals.week, goal.working_week))
    if n == 0 or not activities:
        return replace(found, rows=[_unseen(activity, goal) for activity in activities])

    keys = [activity.id for activity in activities]
    shares = [totals.counts[key] / n for key in keys]
    targets = [goal.target_for(one, share) for one, share in zip(activities, shares, strict=True)]
    by_key = totals.counts, totals.sum_x2, totals.sum_xm
    sums = Clusters(
        totals.rounds, n, totals.sum_m2, *np.array([[one[key] for key in keys] for one in by_key])
    )
    limits, basis = (
        goal.limits(sums, confidence, np.array(targets), with_needs and not lean),
        found.basis,
    )
    kinds = limits.by_kind(cautious=not lean or basis != "adjusted")
    if found.week.ready and not goal.by_run and (not lean or basis == "typical"):
        typical = limits.typical(found.week, WeightedWeek.of(totals.week, found.week, keys))
        kinds = [own | {"typical": one} for own, one in zip(kinds, typical, strict=True)]
    crew = goal.crew or math.ceil(totals.sum_m2 / n)
    rows = [
        Figure(
            activity,
            totals.counts[activity.id],
            share,
            target,
            own["plain"].required_n,
            wald_n(share, target, confidence),
            basis=basis,
            planned_n=_planned(activity, goal, crew) if found.on_plan else None,
            n=n,
            **own,
        )
        for activity, share, target, own in zip(activities, shares, targets, kinds, strict=True)
    ]
    return replace(found, rows=rows)


def _planned(activity: Activity, goal: Goal, crew: int) -> int:
    """A target relative to the share is taken as the study's, since the share is not known yet."""
    target = goal.target_for(activity, None)
    if goal.verdict_on == "adjusted":
        return planned_adjusted_n(crew, target, goal.confidence)
    return planned_n(crew, target, goal.confidence)


def _unseen(activity: Activity, goal: Goal) -> Figure:
    target = goal.target_for(activity, None)
    worst, textbook = worst_case_n(target, goal.confidence), wald_n(0.5, target, goal.confidence)
    planned = _planned(activity, goal, goal.crew)
    return Figure(activity, 0, None, target, worst, textbook, planned_n=planned)
