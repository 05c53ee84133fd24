"""Can I trust it? Stability from day to day, rounds that were missed, and observers' agreement."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection, select

from app.language import _, pgettext
from app.observations import rounds
from app.results import categories, parts, skips
from app.results.anonymity.sample import Sample
from app.results.anonymity.small_cells import hides_subjects
from app.results.estimates import Figure, Figures, figures_of
from app.results.heads.missed import missed_people, usual_people
from app.results.self_report import checks
from app.stats.agreement import Agreement, agreement
from app.stats.coded_column import Coded
from app.stats.limits import Limits
from app.stats.missed import missed_range
from app.stats.sampling.systematic import repeated_share_limits
from app.stats.stability import TAIL, control_limits, visible_change
from app.store.observation_tables import observations
from app.studies.model import Status, Study

# A check that would miss a change of this size has seen too little to reassure.
LARGEST_MISSED = 0.15


class Day(NamedTuple):
    day: parts.WorkingDay
    n: int
    share: float
    lower: float
    upper: float

    @property
    def label(self) -> str:
        return parts.day_label(self.day)

    @property
    def unusual(self) -> bool:
        return not self.lower <= self.share <= self.upper


class Confusion(NamedTuple):
    first: str
    second: str
    times: int


@dataclass(frozen=True)
class Stability:
    """`visible` is the change on a day of `usual_n` that would show in any activity, if any."""

    days: int
    unusual: list[tuple[Figure, Day]]
    expected_by_chance: float
    visible: float | None = None
    usual_n: int = 0

    @property
    def too_little(self) -> bool:
        return self.visible is None or self.visible > LARGEST_MISSED


@dataclass(frozen=True)
class Trust:
    figures: Figures
    stability: Stability
    response: rounds.Response
    missed_looks: int
    missed_ranges: list[tuple[Figure, Limits]]
    reasons: list[tuple[str, int]]
    origins: list[tuple[str, int, float]]
    agreement: Agreement | None
    confusions: list[Confusion]
    repeated: list[tuple[Figure, Limits | None]]
    skipped: list[skips.Skipped] = field(default_factory=list)
    skip_reasons: list[tuple[str, int]] = field(default_factory=list)
    agreement_withheld: bool = False
    of_areas: bool = False
    self_report: checks.Checks | None = None


def assess(connection: Connection, sample: Sample) -> Trust:
    study, figures = sample.study, figures_of(sample.study)
    past = rounds.past(connection, study) if study.has.rounds else []
    response = rounds.response(past)
    usual = usual_people(sample) if study.has.head_count else None
    missed_looks = missed_people(study, past, usual) if usual else response.missed_looks
    missed = [one for one in past if one.progress == "missed"]
    reasons = Counter(
        one.missed_reason or "" for one in missed if one.missed_reason or not one.skipped
    )
    seen = figures.rows if figures.n else []
    agreed = _agreement(connection, study)
    return Trust(
        figures,
        _stability(sample, figures),
        response,
        missed_looks,
        [(row, missed_range(row.count, figures.n, missed_looks)) for row in seen if missed_looks],
        reasons.most_common(),
        _origins(sample),
        agreed,
        _confusions(study, agreed),
        _repeated(sample, seen),
        *skips.explained(connection, sample, past, usual),
        agreement_withheld=hides_subjects(study),
        of_areas=study.has.head_count,
        self_report=checks.of(connection, study) if study.has.moments else None,
    )


def worth_a_look(study: Study, found: Trust) -> categories.Category:
    """The activity with the most unusual days, or else the largest."""
    odd = Counter(row.activity.id for row, __ in found.stability.unusual)
    counts = study.totals.counts
    return categories.single(
        max(study.reported_activities, key=lambda a: (odd[a.id], counts[a.id]))
    )


def daily(sample: Sample, category: categories.Category) -> tuple[float | None, list[Day]]:
    """The overall share, and each day's beside the range that chance explains."""
    overall = sample.figures([category]).rows[0]
    days, ns, (counts,) = _counts(
        sample, parts.shown(sample, "day", sample.everything), [category.members]
    )
    return overall.share, beside_chance(overall, days, ns, counts)


def _counts(
    sample: Sample, column: Coded, members: list[frozenset[int]]
) -> tuple[list[Any], list[int], list[list[int]]]:
    """The known parts in order, the n of each, and for each set of activities its count in each."""
    activity = sample.columns["activity"]
    table = np.zeros((len(column.values), len(activity.values)), np.int64)
    np.add.at(table, (column.codes, activity.codes), sample.weights)
    known = [
        (key, at) for at, key in enumerate(column.values) if key is not None and table[at].any()
    ]
    known.sort(key=lambda pair: parts.order(pair[0]))
    table = table[[at for __, at in known]]
    counts = [table[:, [one in wanted for one in activity.values]].sum(1) for wanted in members]
    return [key for key, __ in known], table.sum(1).tolist(), [one.tolist() for one in counts]


def beside_chance(
    row: Figure, days: list[parts.WorkingDay], ns: list[int], counts: list[int]
) -> list[Day]:
    if row.share is None or row.best is None:
        return []
    limits = {n: control_limits(row.share, n, row.best.design_effect) for n in set(ns)}
    return [Day(day, n, x / n, *limits[n]) for day, n, x in zip(days, ns, counts, strict=True)]


def _each(rows: Sequence[Figure]) -> list[frozenset[int]]:
    return [frozenset([row.activity.id]) for row in rows]


def _stability(sample: Sample, figures: Figures) -> Stability:
    days, ns, counts = _counts(
        sample, parts.shown(sample, "day", sample.everything), _each(figures.rows)
    )
    unusual = [
        (row, day)
        for row, its_counts in zip(figures.rows, counts, strict=True)
        for day in beside_chance(row, days, ns, its_counts)
        if day.unusual
    ]
    unusual.sort(key=lambda pair: parts.order(pair[1].day))
    by_chance = 2 * TAIL * len(days) * len(figures.rows)
    if len(days) < 2:
        return Stability(len(days), unusual, by_chance)
    n = median_low(ns)
    changes = [
        visible_change(row.share, n, figures.n - n, row.best.design_effect)
        for row in figures.rows
        if row.share is not None and row.best
    ]
    visible = None if None in changes else max(change or 0 for change in changes)
    return Stability(len(days), unusual, by_chance, visible, n)


def _repeated(sample: Sample, rows: Sequence[Figure]) -> list[tuple[Figure, Limits | None]]:
    plan = sample.study.schedule
    if plan is None or plan.method != "repeated_systematic":
        return []
    __, ns, counts = _counts(sample, sample.by_repeated_sample(), _each(rows))
    return [
        (row, repeated_share_limits(its_counts, ns, sample.study.limits_confidence))
        for row, its_counts in zip(rows, counts, strict=True)
    ]


def _origins(sample: Sample) -> list[tuple[str, int, float]]:
    scheduled, from_files = sample.scheduled(), sample.from_files()
    late = sample.columns["late"].equals(True)
    counts = {
        _("In a scheduled round, on time"): sample.count(scheduled & ~late),
        _("In a scheduled round, late"): sample.count(scheduled & late),
        pgettext("origin of observations", "Unscheduled"): sample.count(~scheduled & ~from_files),
        _("From files or typed totals"): sample.count(~scheduled & from_files),
    }
    return [(name, count, count / sample.study.totals.n) for name, count in counts.items() if count]


def _agreement(connection: Connection, study: Study) -> Agreement | None:
    """An observer who looks twice is no second opinion. A count does not say who is who."""
    if hides_subjects(study) or not study.has.one_look_each:
        return None
    first, second = observations.alias(), observations.alias()
    same_look = [first.c[name] == second.c[name] for name in ("round_id", "study_id", "look")]
    rows = connection.execute(
        select(first.c.activity_id, second.c.activity_id, first.c.observer, second.c.observer)
        .where(second.c.study_id == study.id, second.c.status == Status.SECOND_LOOK, *same_look)
        # An expression, so that no planner reaches the first look through the study's index.
        .where(first.c.status.concat("") == Status.COUNTED.value)
    )
    pairs = [(one, other) for one, other, by, then_by in rows if by is None or by != then_by]
    return agreement(pairs) if pairs else None


def _confusions(study: Study, agreed: Agreement | None) -> list[Confusion]:
    names, table = study.activity_names, agreed.table if agreed else {}
    found = [Confusion(names[a], names[b], times) for (a, b), times in table.items() if a != b]
    return sorted(found, key=lambda one: -one.times)
