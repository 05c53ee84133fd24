"""Find duplicate looks at a subject in an anonymous study, without storing whose a row is.

A *walk* is what one tablet, sheet or request brings of one round. A *seat* is a random key, stored
in `look` in place of a subject's id. A round has as many as it has subjects, and of rows that share
one, only one counts. A walk decides how many new seats it gets, and chance which rows get them.
"""

import random
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, insert, select

from app import clock
from app.observations.anonymity.stored_rows import SCRAMBLE, new_seat
from app.observations.rows import WHOLE_ROUND
from app.store.database import AnyRow, chunks
from app.store.observation_tables import observations, visits, walked
from app.studies.model import Source, Status, Study
from app.studies.privacy import FEWEST_SUBJECTS

REMEMBERED = timedelta(days=2)
_IN_USE = (Status.COUNTED, Status.SECOND_LOOK, Status.HELD)
_LONE_MIXED = 500

chance = random.SystemRandom()
_o, _v, _w = observations.c, visits.c, walked.c


class Step(NamedTuple):
    """A new row, with the subject and tablet that an anonymous study leaves out of it."""

    study: Study
    row: dict[str, Any]
    subject_id: int | None
    device_id: int | None


class Walks:
    """Lives for one transaction. `undone` are the ids that it is about to take back."""

    def __init__(self, undone: Collection[str] = ()) -> None:
        self._undone = undone
        self._seats: defaultdict[Hashable, dict[Hashable, str]] = defaultdict(dict)
        self._to_mix: set[tuple[int, str]] = set()

    def seat(self, connection: Connection, steps: Iterable[Step]) -> None:
        """Call it before the rows are stored: with the observations, then with the visits."""
        by_round = defaultdict(list)
        for step in steps:
            if step.study.anonymous and step.row["round_id"]:
                by_round[step.study.id, step.row["round_id"]].append(step)
        for key, own in by_round.items():
            study, (study_id, round_id) = own[0].study, key
            # These name no study, so that no planner is tempted to scan one.
            stored, visited = (
                [
                    row._asdict()
                    for row in connection.execute(select(table).where(table.c.round_id == round_id))
                    if row.study_id == study_id
                ]
                for table in (observations, visits)
            )
            if stored and "activity_id" in own[0].row:
                self._to_mix.add(key)
                for step in own:
                    _take_time_of(stored[0], step.row)
            by_walk = defaultdict(list)
            for step in own:
                if self._needs_seat(step):
                    by_walk[*key, step.row["source"], step.device_id].append(step)
            earlier = stored + visited
            for walk, its_steps in by_walk.items():
                self._deal(connection, study, self._seats[walk], its_steps, earlier)
                earlier += [step.row for step in its_steps]

    def mix(self, connection: Connection, steps: Iterable[Step]) -> None:
        """Stores new observations again among their neighbours, to hide the order of arrival."""
        steps = list(steps)
        studies = {step.study.id: step.study for step in steps}
        for study_id, round_id in self._to_mix:
            rows = connection.execute(select(observations).where(_o.round_id == round_id))
            own = [row for row in rows if row.study_id == study_id]
            _store_again(connection, studies[study_id], own)
        hours = {
            (study.id, row["status"], clock.to_micros(row["observed_at"]))
            for study, row, *_ in steps
            if study.anonymous
            and row["observed_at"]
            and not (row["round_id"] or study.being_blinded)
        }
        for study_id, status, start in hours:
            alike = select(observations).where(
                (_o.study_id == study_id) & (_o.status == status) & _o.import_id.is_(None),
                _o.sort_key.between(start, start + SCRAMBLE),
            )
            latest = alike.order_by(_o.seq.desc()).limit(_LONE_MIXED)
            _store_again(connection, studies[study_id], connection.execute(latest).all())

    def _needs_seat(self, step: Step) -> bool:
        """A tablet's saved file names no subject, but each of its taps is still of one."""
        row = step.row
        if row["id"] in self._undone or row["look"] == WHOLE_ROUND:
            return False
        return step.subject_id is not None or row["source"] == Source.TAP

    def _deal(
        self,
        connection: Connection,
        study: Study,
        seats: dict[Hashable, str],
        steps: Sequence[Step],
        earlier: Sequence[Mapping[str, Any]],
    ) -> None:
        row = steps[0].row
        seated = [one for one in earlier if one["status"] in _IN_USE and one["look"]]
        in_use = [one for one in seated if one["id"] not in self._undone]
        taken = {one["look"] for one in in_use}
        unseated = list({_whose(step) for step in steps} - seats.keys())
        route = {one for one in (*seats, *unseated) if isinstance(one, int)}
        is_group = len(route) >= FEWEST_SUBJECTS
        everyone = study.subjects_at(row["observed_at"]) or {s.id for s in study.active_subjects}
        if is_group and study.has_crews:
            # Somebody stands in, or an unscheduled round's hour began in the shift before.
            everyone |= route
        room = max(0, len(everyone) - len(taken))
        # A manager's lines, and a walk of one or two, could be questions about who was seen.
        if is_group and row["source"] == Source.TAP:
            passed = _passed(connection, study, row["round_id"])
            first_seen, mended = len(set(unseated) - passed), len(seated) - len(in_use)
            room = min(room, max(first_seen + mended, len(passed | route) - len(taken)))
            _remember(connection, study, row["round_id"], passed | route, everyone)
        shared = list(taken - set(seats.values()))
        new = [
            new_seat() for _ in range(min(len(unseated), max(room, len(unseated) - len(shared))))
        ]
        chance.shuffle(unseated)
        chance.shuffle(shared)
        # A second walk's looks join looks. A skip joins a skip, and a lone look fills one in.
        seen = {one["look"] for one in in_use if one.get("skipped") is None}
        shared.sort(key=lambda seat: (seat in seen) != (is_group and row.get("skipped") is None))
        seats.update(zip(unseated, new + shared, strict=False))
        for step in steps:
            step.row["look"] = seats[_whose(step)]
        _mark_second_looks(in_use, [step.row for step in steps])


def _mark_second_looks(earlier: Iterable[Mapping[str, Any]], rows: list[dict[str, Any]]) -> None:
    """Here, while the order in which they came is still known."""
    counted = {one["look"] for one in earlier if _counts(one)}
    for row in filter(_counts, rows):
        if row["look"] in counted:
            row["status"] = Status.SECOND_LOOK.value
        counted.add(row["look"])


def _counts(row: Mapping[str, Any]) -> bool:
    return "activity_id" in row and row["status"] == Status.COUNTED


def shuffled(rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return chance.sample(rows, len(rows))


def forget_old(connection: Connection, study: Study | None = None) -> None:
    old = delete(walked).where(_w.forget_on <= clock.now().date())
    connection.execute(old.where(_w.study_id == study.id) if study else old)


def replace(connection: Connection, old: Sequence[AnyRow], new: Sequence[dict[str, Any]]) -> None:
    """An update would leave each row in its place, in `seq` and on the disk."""
    for chunk in chunks(row.seq for row in old):
        connection.execute(delete(observations).where(_o.seq.in_(chunk)))
    if new:
        rows = [{name: row[name] for name in row if name != "seq"} for row in shuffled(new)]
        connection.execute(insert(observations), rows)


def _store_again(connection: Connection, study: Study, rows: Sequence[AnyRow]) -> None:
    replace(connection, rows, [row._asdict() for row in rows])


def _whose(step: Step) -> Hashable:
    return step.subject_id or step.row["id"]


def _take_time_of(stored: Mapping[str, Any], row: dict[str, Any]) -> None:
    """Rows that were late, or past the hour, would be the round's last ones."""
    if stored["observed_at"]:
        row["sort_key"] = clock.to_micros(stored["observed_at"]) + chance.randrange(SCRAMBLE)
        row.update({name: stored[name] for name in ("observed_at", "received_at", "late")})


def _passed(connection: Connection, study: Study, round_id: str) -> set[int]:
    forget_old(connection, study)
    own = select(_w.subject_ids).where(_w.study_id == study.id, _w.round_id == round_id)
    return set(connection.scalar(own) or ())


def _remember(
    connection: Connection, study: Study, round_id: str, passed: set[int], everyone: set[int]
) -> None:
    """Seen or skipped alike. A list that lacked only one or two would single them out."""
    connection.execute(delete(walked).where(_w.study_id == study.id, _w.round_id == round_id))
    if len(everyone - passed) >= FEWEST_SUBJECTS:
        until = (clock.now() + REMEMBERED).date()
        values = {"round_id": round_id, "subject_ids": sorted(passed), "forget_on": until}
        connection.execute(insert(walked).values(study_id=study.id, **values))
