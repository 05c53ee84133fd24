"""The person-hours a week that some of a study's observations stand for."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from app.results.anonymity.sample import Sample
from app.results.heads import at_work
from app.results.hours.shift_hours import days_of, shift_hours
from app.results.self_report import at_work as roster
from app.scheduling.day_set import DaySet
from app.stats.arrays import Bools
from app.studies.model import Study

# What the hours rest on, and then the reasons why there are none.
Basis = Literal[
    "typed",
    "rounds",
    "subjects_seen",
    "all_subjects",
    "one_subject",
    "head_count",
    "roster",
    "no_working_time",
    "unseen_shift",
    "no_rounds",
]


class PersonHours(NamedTuple):
    """`uneven` is set where the shifts were observed far out of proportion to their hours.

    `shifts` has each shift's person-hours as derived, by which its observations are weighted.
    `error` is the relative error of a head count, where that is known. `part_of` are the typed
    hours, where these are only a portion of them.
    """

    hours: float | None
    basis: Basis
    unseen_shifts: tuple[str, ...] = ()
    uneven: bool = False
    shifts: Mapping[str, float] = {}
    error: float | None = None
    part_of: float | None = None

    def leaves_some_out(self, study: Study) -> bool:
        """Whether there are observations in no shift, which the weights then pass over."""
        week = study.totals.week
        if len(self.shifts) == 1:
            return bool(week.outside and not week.unplaced)
        return bool(self.shifts and (week.outside or week.unplaced))

    def typed(self, hours: float, portion: float = 1.0) -> "PersonHours":
        """With a portion of `hours` for the derived total. The shifts keep their proportions."""
        part_of = None if math.isclose(portion, 1) else hours
        return PersonHours(hours * portion, "typed", (), self.uneven, self.shifts, None, part_of)


_UNEVEN = 1.25


def person_hours(
    sample: Sample,
    period: Bools,
    rows: Bools,
    shift: str = "",
    hour: int | None = None,
    *,
    first_day: date | None = None,
    last_day: date | None = None,
    person: int | None = None,
) -> PersonHours:
    """Each shift's hours times the people of `rows` in one of the rounds of `period`.

    `period` is filtered by time alone. So someone who is in half of a shift's rounds has half of
    its hours, and the subjects' hours add up to the whole. A count study needs the period's
    days too, since an empty visit has no row in `period`. A self-report study goes by its
    roster, or by one `person` on it.
    """
    days = first_day or date.min, last_day or date.max
    hours = _weekly_hours(sample.study, shift, hour, days_of(sample.study, *days))
    if not hours:
        return PersonHours(None, "no_working_time")
    if sample.study.has.head_count:
        found = at_work.by_shift(sample, period, rows, hour, days)
        return _from_head_count(hours, found, sample.study.limits_confidence)
    shifts = sample.shifts.mapped(lambda slot: slot.shift)
    within = {label: period & shifts.equals(label) for label in hours}
    unseen = tuple(label for label, own in within.items() if not own.any())
    # A sealed answer has no shift, though its moment was drawn from all of them.
    if unseen and not sample.study.seals_answers:
        return PersonHours(None, "unseen_shift", unseen)
    if sample.study.has.moments:
        worked = {
            label: own * roster.people(sample.study, sample.moments, label, days, person)
            for label, own in hours.items()
        }
        if not (total := sum(worked.values())):
            return PersonHours(None, "no_rounds")
        return PersonHours(total, "roster", shifts={} if sample.study.seals_answers else worked)
    crews = {
        label: (sample.count(own & rows), *_people(sample, own, own & rows))
        for label, own in within.items()
    }
    return _from_crews(hours, crews)


def from_totals(study: Study) -> PersonHours | None:
    """`person_hours` of all the observations. None where the totals cannot tell."""
    hours, week = _weekly_hours(study, "", None), study.totals.week
    if not hours:
        return PersonHours(None, "no_working_time")
    # With only one shift, observations without a date belong to it, and are not in its sums.
    if not study.has.one_look_each or (week.unplaced and len(hours) == 1):
        return None
    shifts = {label: own for label, own in week.shifts.items() if own.n}
    if unseen := tuple(label for label in hours if label not in shifts):
        return PersonHours(None, "unseen_shift", unseen)
    crews: dict[str, tuple[int, float, Basis]] = {}
    for label in hours:
        n, rounds, lone = shifts[label].n, shifts[label].rounds, week.lone[label]
        if study.looks_per_round == 1:
            crews[label] = n, n / rounds, "rounds" if n > lone or study.subjects else "one_subject"
        elif n > lone:
            crews[label] = n, (n - lone) / (rounds - lone), "rounds"
        else:
            return None
    return _from_crews(hours, crews)


def _from_crews(hours: dict[str, float], crews: dict[str, tuple[int, float, Basis]]) -> PersonHours:
    """`crews` has each shift's observations, its people at one moment, and what those rest on."""
    worked, bases, densities = {}, set(), []
    for label, (n, people, basis) in crews.items():
        if basis == "no_rounds":
            return PersonHours(None, basis)
        worked[label] = hours[label] * people
        bases.add(basis)
        if people:
            densities.append(n / worked[label])
    if not (total := sum(worked.values())):
        return PersonHours(None, "no_working_time")
    uneven = max(densities) > _UNEVEN * min(densities)
    return PersonHours(total, min(bases - {"rounds"} or bases), uneven=uneven, shifts=worked)


def _from_head_count(
    hours: dict[str, float], found: dict[str | None, at_work.AtWork], confidence: float
) -> PersonHours:
    if not found:
        return PersonHours(None, "no_rounds")
    if unseen := tuple(label for label in hours if label not in found):
        return PersonHours(None, "unseen_shift", unseen)
    worked = {label: own * found[label].people for label, own in hours.items()}
    densities = [found[label].rounds / own for label, own in hours.items()]
    uneven = max(densities) > _UNEVEN * min(densities)
    error = at_work.relative_error([(own, found[key]) for key, own in hours.items()], confidence)
    return PersonHours(sum(worked.values()), "head_count", (), uneven, worked, error)


def _weekly_hours(
    study: Study, only: str, hour: int | None, days: DaySet | None = None
) -> dict[str, float]:
    hours = shift_hours(study, days, hour)
    return {label: own for label, own in hours.items() if own and only in ("", label)}


def _people(sample: Sample, shift: Bools, rows: Bools) -> tuple[float, Basis]:
    """How many of `rows` are at work at one moment of the shift."""
    study, in_rounds, rounds = sample.study, shift & sample.in_rounds, sample.count_rounds(shift)
    if study.looks_per_round == 1:
        people = sample.count(rows) / (rounds + sample.count(shift & ~in_rounds))
        return people, "rounds" if rounds or study.subjects else "one_subject"
    if rounds:
        # A look outside any round says nothing of how many were there.
        return sample.count(rows & in_rounds) / rounds, "rounds"
    subjects = sample.columns["subject"]
    if (named := shift & ~subjects.equals(None)).any():
        seen = np.bincount(subjects.codes[named], sample.weights[named])
        chosen = named & rows
        parts = sample.weights[chosen] / seen[subjects.codes[chosen]]
        return float(parts.sum()), "subjects_seen"
    if len(shift_hours(study)) == 1:
        return study.looks_per_round * sample.count(rows) / sample.count(shift), "all_subjects"
    return 0, "no_rounds"
