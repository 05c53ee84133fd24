"""Whether a sheet was typed in before, as lines or as totals, the same or with changes."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime

from sqlalchemy import Connection, literal, null, select

from app.fields import is_storable
from app.observations import rounds
from app.observations.paper import Line, Typed, round_at
from app.observations.paper_forms.counts import Counted
from app.store.database import chunks
from app.store.observation_tables import observations, visits
from app.store.tables import covered_rounds, imports
from app.studies import events
from app.studies.model import Study

_o, _v, _c, _i = observations.c, visits.c, covered_rounds.c, imports.c


@dataclass
class Entry:
    """What one typing of a sheet holds. `looks` are by round: subjects' ids, or stand-ins."""

    is_totals: bool
    # See `marks_of`.
    marks: Sequence[str] = ()
    tallies: Counter[int] = field(default_factory=Counter)
    days: set[date] = field(default_factory=set)
    looks: defaultdict[str, set[Hashable]] = field(default_factory=lambda: defaultdict(set))

    @property
    def sizes(self) -> Counter[str]:
        return Counter({key: len(looks) for key, looks in self.looks.items()})


@dataclass
class Earlier:
    id: int
    name: str
    n: int
    made_at: datetime
    made_by: str
    entry: Entry


def marks_of(first_day: date, number: int, lines: Sequence[Line]) -> list[str]:
    """A sheet is known by its heading, and by its first line if that has a scheduled time."""
    first = lines[0]
    start = [f"{first.round_id}/{first.subject and first.subject.id}"] if first.round_id else []
    return [f"{first_day}/{number}", *start]


def of_lines(
    connection: Connection, study: Study, lines: Sequence[Typed | Counted], marks: Sequence[str]
) -> Entry:
    entry = Entry(is_totals=False, marks=marks)
    for one in lines:
        its_round = round_at(connection, study, one.line, one.local, one.printed)
        entry.looks[its_round.id].add(study.subject_for(one.subject_id) or str(one.line))
        entry.days.add(one.local.date())
        if isinstance(one, Typed):
            entry.tallies[study.activity_for(one.activity_id)] += 1
        else:
            entry.tallies.update(one.people)
    return entry


def of_totals(
    study: Study,
    counts: Mapping[int, int],
    day: date | None,
    round_ids: Collection[str],
    marks: Sequence[str],
) -> Entry:
    entry = Entry(is_totals=True, marks=marks, days={day} if day else set())
    for key, count in counts.items():
        entry.tallies += Counter({study.activity_for(key): count})
    for round_id in filter(is_storable, round_ids):
        entry.looks[round_id].add("at least one")
    return entry


def inherited(
    connection: Connection, study: Study, replaced: Sequence[Earlier], n: int
) -> tuple[date | None, set[str]]:
    """For totals of `n`: the one day, or else the scheduled rounds, of what they replace."""
    days = {day for one in replaced for day in one.entry.days}
    keys = {key for one in replaced for key in one.entry.looks}
    found = rounds.named(connection, study, keys)
    round_ids = {one.id for one in found if one.state != "cancelled"}
    if 0 < len(round_ids) <= n:
        return None, round_ids
    return days.pop() if len(days) == 1 else None, set()


def mark(connection: Connection, import_id: int, marks: Sequence[str]) -> None:
    connection.execute(imports.update().where(_i.id == import_id).values(sheet_marks=list(marks)))


def of(connection: Connection, study: Study, new: Entry) -> list[Earlier]:
    """The entries of paper that `new` may repeat."""
    earlier = _candidates(connection, study, new)
    scheduled = rounds.named(connection, study, new.looks)
    new = replace(new, days=new.days | _days_of(study, scheduled))
    room = dict.fromkeys(new.looks, study.looks_per_round)
    room |= {one.id: one.expected for one in scheduled}
    found = []
    # Once the likeliest is set aside, its neighbours' rounds are no longer overfull.
    earlier.sort(key=lambda one: len(one.entry.looks.keys() & room.keys()), reverse=True)
    taken = sum((one.entry.sizes for one in earlier), new.sizes)
    for one in earlier:
        if _repeats(new, one.entry, {key for key in room if taken[key] > room[key]}):
            found.append(one)
            taken -= one.entry.sizes
    return sorted(found, key=lambda one: one.id)


def _days_of(study: Study, scheduled: Sequence[rounds.Round]) -> set[date]:
    """A night shift's round has a date, and a working day that may be the one before."""
    local = [one.due_at.astimezone(study.zone) for one in scheduled]
    working = (study.working_days.at(at).day for at in local)
    return {at.date() for at in local} | {date.fromisoformat(day) for day in working if day}


def _repeats(new: Entry, old: Entry, overfull: set[str]) -> bool:
    """A round can run over onto the next sheet, and a sheet can be typed in parts."""
    same_sheet = bool(set(new.marks) & set(old.marks))
    for key in new.looks.keys() & old.looks.keys():
        if all(isinstance(one, int) for one in new.looks[key] | old.looks[key]):
            if new.looks[key] & old.looks[key]:
                return True
        elif same_sheet or key in overfull:
            return True
    if new.looks and old.looks:
        return same_sheet and (new.is_totals or old.is_totals)
    # One of them is totals that name no round.
    other_days = bool(new.days and old.days) and not new.days & old.days
    # A scheduled sheet stays the same sheet, whatever day was typed with it.
    scheduled = len(new.marks) > 1
    return (same_sheet and scheduled) or (
        not other_days and (same_sheet or new.tallies == old.tallies)
    )


def _candidates(connection: Connection, study: Study, new: Entry) -> list[Earlier]:
    """Only those are read that share a round, a mark or their size with `new`."""
    sharing: set[int | None] = set()
    for table in (observations, visits, covered_rounds):
        for chunk in chunks(new.looks):
            query = select(table.c.import_id).where(table.c.round_id.in_(chunk)).distinct()
            sharing.update(connection.scalars(query))
    standing = select(imports).where(_i.study_id == study.id, _i.undone_at.is_(None))
    found = {}
    for row in connection.execute(standing.order_by(_i.id)):
        source, marks = events.source_of(row.name)[0], row.sheet_marks or ()
        alike = row.id in sharing or row.n == new.tallies.total() or set(marks) & set(new.marks)
        if alike and source not in ("file", "unnamed"):
            entry = Entry(source != "paper_form", marks)
            found[row.id] = Earlier(row.id, row.name, row.n, row.made_at, row.made_by, entry)
    _read(connection, study, {key: one.entry for key, one in found.items()})
    return list(found.values())


def _read(connection: Connection, study: Study, entries: Mapping[int, Entry]) -> None:
    shared = "import_id", "id", "round_id", "subject_id", "look", "observed_at"
    seen = select(*(_o[name] for name in shared), _o.observed_on, _o.activity_id, _o["count"])
    empty = select(*(_v[name] for name in shared), null(), null(), literal(0))
    for chunk in chunks(entries):
        rows = (
            *connection.execute(seen.where(_o.import_id.in_(chunk))),
            *connection.execute(empty.where(_v.study_id == study.id, _v.import_id.in_(chunk))),
        )
        for import_id, key, round_id, subject_id, look, at, day, activity_id, count in rows:
            entry = entries[import_id]
            if count:
                entry.tallies[activity_id] += count
            if day := (at.astimezone(study.zone).date() if at else day):
                entry.days.add(day)
            if round_id:
                entry.looks[round_id].add(subject_id or look or key)
        covered = select(covered_rounds).where(_c.study_id == study.id, _c.import_id.in_(chunk))
        for row in connection.execute(covered):
            entries[row.import_id].looks[row.round_id].update(map(str, range(row.looks)))
