"""Store a study's moments, and keep the chances equal as people join and leave."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple
from uuid import UUID, uuid5

from sqlalchemy import Connection, func, insert, select, update

from app import clock, words
from app.errors import Invalid
from app.language import _
from app.scheduling import moments
from app.scheduling.limits import MAX_ROUNDS
from app.scheduling.moments import PersonalMoment
from app.scheduling.plan import SchedulePlan, weekly_pattern
from app.scheduling.working_time import shift_label
from app.store.tables import rounds, subjects
from app.studies.model import MomentOutcome, Study, load, save

_MOMENT_IDS = UUID("0c7e5a52-93d4-4b1f-8e66-2f4a7d19c3b8")


class Places(NamedTuple):
    """People's ids by place: those whom the seed was drawn for, and then those who joined.

    It is kept beside the plan, so that the same seed gives the same moments again.
    """

    drawn: list[int]
    joined: list[int]

    @property
    def everybody(self) -> list[int]:
        return self.drawn + self.joined

    def with_newcomers(self, study: Study) -> "Places":
        known = set(self.everybody)
        new = [one.id for one in study.active_subjects if one.id not in known]
        return Places(self.drawn, self.joined + new)


def places_of(study: Study) -> Places | None:
    stored = (study.plan or {}).get("roster")
    return Places(**stored) if stored else None


def places_for(study: Study, seed: int) -> Places:
    """Another seed starts afresh, from those who are in the study."""
    require_people(len(study.active_subjects))
    if study.schedule and study.schedule.seed == seed and (kept := places_of(study)):
        return kept.with_newcomers(study)
    return Places([one.id for one in study.active_subjects], [])


def rate_shared_by(study: Study, seed: int | None) -> int:
    """How many people share a plan's moments under that seed. Joiners get further ones."""
    kept = places_of(study) if study.schedule and study.schedule.seed == seed else None
    return len(kept.drawn if kept else study.active_subjects)


def require_people(count: int) -> None:
    if not count:
        raise Invalid(_("The roster is empty, so there is nobody to ask. Add people."), "subjects")


def draw(study: Study, plan: SchedulePlan, seed: int, places: Places) -> list[PersonalMoment]:
    drawn = moments.of_roster(plan, study.zone, seed, len(places.drawn))
    return sorted(drawn + _of_joiners(study, plan, seed, places, len(places.drawn)), key=_in_order)


def store(
    connection: Connection,
    study: Study,
    plan: SchedulePlan,
    places: Places,
    drawn: Iterable[PersonalMoment],
    earliest: datetime,
) -> None:
    own = select(rounds.c.id).where(rounds.c.study_id == study.id, rounds.c.due_at >= earliest)
    kept, now, ids = set(connection.scalars(own)), clock.now(), places.everybody
    people, labels = {one.id: one for one in study.subjects}, list(map(shift_label, plan.shifts))
    rows: list[dict[str, Any]] = []
    for one in drawn:
        if one.due_at < earliest or not (person := people.get(ids[one.place])):
            continue
        key = str(uuid5(_MOMENT_IDS, f"{study.id}/{clock.to_micros(one.due_at)}/{person.id}"))
        if key not in kept:
            there = not person.retired if one.due_at > now else person.present_at(one.due_at)
            rows.append(
                {
                    "study_id": study.id,
                    "id": key,
                    "due_at": one.due_at,
                    "shift": labels[one.shift],
                    "sample": one.sample,
                    "cancelled": study.status != "collecting" and one.due_at > now,
                    "subject_id": person.id,
                    "outcome": None if there else MomentOutcome.LEFT,
                }
            )
    if rows:
        connection.execute(insert(rounds), rows)
        # Undoing the import that named a person must not delete somebody who has moments.
        asked = subjects.c.id.in_({row["subject_id"] for row in rows})
        connection.execute(update(subjects).where(asked).values(import_id=None))


def follow_roster(connection: Connection, study: Study) -> None:
    """Call it after any change to the roster. Nobody else's moments change."""
    before, plan = places_of(study), study.schedule
    if before is None or plan is None or plan.seed is None:
        return
    current, now = load(connection, study.id, hidden=True), clock.now()
    gone = [*(one.id for one in current.subjects if one.retired), *current.merged_subjects]
    drawn_for = func.coalesce(rounds.c.original_subject_id, rounds.c.subject_id)
    coming = update(rounds).where(rounds.c.study_id == study.id, rounds.c.due_at > now)
    leaves = drawn_for.in_(gone) & rounds.c.outcome.is_(None)
    connection.execute(coming.where(leaves).values(outcome=MomentOutcome.LEFT))
    returns = drawn_for.not_in(gone) & (rounds.c.outcome == MomentOutcome.LEFT)
    connection.execute(coming.where(returns).values(outcome=None))
    places = before.with_newcomers(current)
    if places != before:
        extra = _of_joiners(study, plan, plan.seed, places, len(before.everybody))
        store(connection, current, plan, places, extra, now)
        save(connection, study, plan=document(plan, places))


def document(plan: SchedulePlan, places: Places) -> dict[str, Any]:
    return plan.model_dump(mode="json") | {"roster": places._asdict()}


def _of_joiners(
    study: Study, plan: SchedulePlan, seed: int, places: Places, first_place: int
) -> list[PersonalMoment]:
    people, everybody = len(places.drawn), len(places.everybody)
    shifts = sum(1 for _shift in weekly_pattern(plan, study.today, plan.last_day))
    if places.joined and shifts * plan.rounds_per_shift * everybody > MAX_ROUNDS * people:
        problem = _(
            "With those who joined, the schedule would have over %(most)s moments. Draw it again "
            "with a new seed and fewer moments a shift, or an earlier last day.",
            most=words.number(MAX_ROUNDS),
        )
        raise Invalid(problem, "subjects")
    return list(moments.of_joiners(plan, study.zone, seed, people, range(first_place, everybody)))


def _in_order(moment: PersonalMoment) -> tuple[datetime, int]:
    return moment.due_at, moment.place
