"""Store a study's moments, and keep the chances equal as people join and leave."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from uuid import UUID, uuid5

from sqlalchemy import Connection, delete, func, insert, select, update

from app import clock, words
from app.errors import Invalid
from app.language import _
from app.scheduling import earlier_plans, moments
from app.scheduling.limits import MAX_ROUNDS
from app.scheduling.moments import PersonalMoment
from app.scheduling.places import assign
from app.scheduling.plan import SchedulePlan, weekly_pattern
from app.scheduling.working_time import MAX_SHIFTS, shift_label
from app.store.tables import rounds, subjects
from app.studies import roster
from app.studies.model import MomentOutcome, Study, Subject
from app.studies.storage import load, save

_MOMENT_IDS = UUID("0c7e5a52-93d4-4b1f-8e66-2f4a7d19c3b8")


class Places(NamedTuple):
    """People's ids: those whom the seed was drawn for, and then those who joined.

    It is kept beside the plan, so that the same seed gives the same moments again. Crews of
    different shifts share places: `shared` then has the place of each of `everybody`, and `width`
    is the number of places that the seed was drawn for.
    """

    drawn: list[int]
    joined: list[int]
    shared: list[int] | None = None
    width: int | None = None

    @property
    def everybody(self) -> list[int]:
        return self.drawn + self.joined

    @property
    def by_person(self) -> dict[int, int]:
        return dict(zip(self.everybody, self.shared or range(len(self.everybody)), strict=True))

    @property
    def first(self) -> int:
        """How many places share the plan's moments. Later places get further ones."""
        return self.width or len(self.drawn)

    @property
    def end(self) -> int:
        return max(self.first, max(self.by_person.values(), default=0) + 1)

    def with_newcomers(self, study: Study, moved: Collection[int] = ()) -> "Places":
        """Whoever has `moved` to a shift in which their place is taken gets another."""
        known = set(self.everybody)
        new = [one.id for one in study.active_subjects if one.id not in known]
        everybody, people = self.everybody + new, {one.id: one for one in study.subjects}
        settled_first = sorted(everybody, key=lambda key: (key not in people, key in moved))
        shifts = {key: people[key].shifts if key in people else None for key in settled_first}
        found = assign(shifts, self.by_person)
        shared = [found[key] for key in everybody]
        plain = shared == list(range(len(shared)))
        return Places(self.drawn, self.joined + new, None if plain else shared, self.width)


def places_of(study: Study) -> Places | None:
    return places_in(study.plan or {})


def places_in(plan: dict[str, Any]) -> Places | None:
    stored = plan.get("roster")
    return Places(**stored) if stored else None


def places_for(study: Study, seed: int) -> Places:
    """Another seed starts afresh, from those who are in the study."""
    require_people(len(study.active_subjects))
    if study.schedule and study.schedule.seed == seed and (kept := places_of(study)):
        return kept.with_newcomers(study)
    return _afresh(study)


def _afresh(study: Study) -> Places:
    ids = [one.id for one in study.active_subjects]
    # Those with the most shifts go first, which leaves the fewest places empty.
    widest = sorted(study.active_subjects, key=lambda one: -len(one.shifts or range(MAX_SHIFTS)))
    found = assign({one.id: one.shifts for one in widest}, {})
    if len(set(found.values())) == len(ids):
        return Places(ids, [])
    return Places(ids, [], [found[key] for key in ids], max(found.values()) + 1)


def rate_shared_by(study: Study, seed: int | None) -> int:
    """How many places share a plan's moments under that seed. Joiners get further ones."""
    kept = places_of(study) if study.schedule and study.schedule.seed == seed else None
    return (kept or _afresh(study)).first


def require_people(count: int) -> None:
    if not count:
        raise Invalid(_("The roster is empty, so there is nobody to ask. Add people."), "subjects")


def draw(study: Study, plan: SchedulePlan, seed: int, places: Places) -> list[PersonalMoment]:
    drawn = moments.of_roster(plan, study.zone, seed, places.first)
    return sorted(drawn + _of_joiners(study, plan, seed, places, places.first), key=_in_order)


def store(
    connection: Connection,
    study: Study,
    plan: SchedulePlan,
    places: Places,
    drawn: Iterable[PersonalMoment],
    earliest: datetime,
    only: Collection[int] | None = None,
) -> None:
    """A moment goes to whoever has its place in its shift, if anybody does and is in `only`."""
    own = select(rounds.c.id).where(rounds.c.study_id == study.id, rounds.c.due_at >= earliest)
    kept, now, place_of = set(connection.scalars(own)), clock.now(), places.by_person
    holders, labels = defaultdict[int, list[Subject]](list), list(map(shift_label, plan.shifts))
    for holder in study.subjects:
        if holder.id in place_of and (only is None or holder.id in only):
            holders[place_of[holder.id]].append(holder)
    gap = timedelta(minutes=plan.person_gap_minutes)
    asked_at = _kept_within(connection, study, earliest - gap) if gap else {}
    rows: list[dict[str, Any]] = []
    for one in drawn:
        at_work = (p for p in holders[one.place] if p.works(labels[one.shift], one.due_at))
        if one.due_at < earliest or not (person := next(at_work, None)):
            continue
        # A new draw keeps the gap from the moments of the old one.
        if any(abs(one.due_at - other) < gap for other in asked_at.get(person.id, ())):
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


def _kept_within(
    connection: Connection, study: Study, earliest: datetime
) -> dict[int, list[datetime]]:
    query = select(rounds.c.subject_id, rounds.c.due_at)
    found = defaultdict(list)
    for person, due_at in connection.execute(
        query.where(rounds.c.study_id == study.id, rounds.c.due_at >= earliest)
    ):
        found[person].append(due_at)
    return found


def follow_roster(connection: Connection, study: Study) -> None:
    """Call it after any change to the roster, with the study as it was before.

    Nobody else's moments change, unless crews are set before the first moment has come due.
    """
    present = study.schedule
    if not (study.plan and places_of(study)) or present is None or present.seed is None:
        return
    current, now = load(connection, study.id, hidden=True), clock.now()
    gone = [*(one.id for one in current.subjects if one.retired), *current.merged_subjects]
    drawn_for = func.coalesce(rounds.c.original_subject_id, rounds.c.subject_id)
    coming = update(rounds).where(rounds.c.study_id == study.id, rounds.c.due_at > now)
    leaves = drawn_for.in_(gone) & rounds.c.outcome.is_(None)
    connection.execute(coming.where(leaves).values(outcome=MomentOutcome.LEFT))
    returns = drawn_for.not_in(gone) & (rounds.c.outcome == MomentOutcome.LEFT)
    connection.execute(coming.where(returns).values(outcome=None))
    shifts = {one.id: one.shifts for one in study.subjects}
    moved = {one.id for one in current.subjects if shifts.get(one.id, one.shifts) != one.shifts}
    afresh = moved and current.active_subjects and not roster.has_a_past(connection, study)
    if afresh:
        moved = set(current.subject_names)
    # By index of the working time, with the present one last.
    latest = len(study.past.working_times)
    stored = study.past.running(study.today) | {latest: study.plan}
    before = {at: own for at, one in stored.items() if (own := places_in(one))}
    places = {
        at: _afresh(current) if afresh else one.with_newcomers(current, moved)
        for at, one in before.items()
    }
    changed = moved | {
        key
        for at, one in places.items()
        for key, _place in one.by_person.items() - before[at].by_person.items()
    }
    if not changed:
        return
    theirs = rounds.c.study_id == study.id, rounds.c.subject_id.in_(changed)
    connection.execute(delete(rounds).where(*theirs, rounds.c.due_at > now))
    documents = {}
    for at, own in places.items():
        plan = earlier_plans.to_draw(stored[at], present)
        assert plan.seed is not None
        if not moved and all(own.by_person.get(key, 0) >= before[at].end for key in changed):
            drawn = _of_joiners(study, plan, plan.seed, own, before[at].end)
        else:
            drawn = draw(study, plan, plan.seed, own)
        if at < latest:
            until = study.past.working_times[at].until
            drawn = earlier_plans.before(until, drawn, plan, study.working_days, study.zone)
        store(connection, current, plan, own, drawn, now, changed)
        documents[at] = document(SchedulePlan.model_validate(stored[at]), own)
    earlier = study.earlier and study.past.with_plans(documents).model_dump(mode="json")
    save(connection, study, plan=documents[latest], earlier=earlier)


def document(plan: SchedulePlan, places: Places) -> dict[str, Any]:
    kept = {name: value for name, value in places._asdict().items() if value is not None}
    return plan.model_dump(mode="json") | {"roster": kept}


def _of_joiners(
    study: Study, plan: SchedulePlan, seed: int, places: Places, first_place: int
) -> list[PersonalMoment]:
    people, everybody = places.first, places.end
    shifts = sum(1 for _shift in weekly_pattern(plan, study.today, plan.last_day))
    if everybody > people and shifts * plan.rounds_per_shift * everybody > MAX_ROUNDS * people:
        problem = _(
            "With those who joined, the schedule would have over %(most)s moments. Draw it again "
            "with a new seed and fewer moments a shift, or an earlier last day.",
            most=words.number(MAX_ROUNDS),
        )
        raise Invalid(problem, "subjects")
    return list(moments.of_joiners(plan, study.zone, seed, people, range(first_place, everybody)))


def _in_order(moment: PersonalMoment) -> tuple[datetime, int]:
    return moment.due_at, moment.place
