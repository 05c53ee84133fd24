"""Merge an activity or a subject into another, and undo that.

Stored rows are rewritten, so no reader needs to know. Each keeps its original in a column of its
own, and `stored_rows.new_row` treats the taps that arrive later in the same way.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from sqlalchemy import Connection, Table, case, func, select, update

from app.errors import Conflict, Invalid
from app.files.names import fold
from app.language import _
from app.observations import counting
from app.store.observation_tables import observations, visits
from app.store.tables import activities, rounds, subjects
from app.studies import events, roster
from app.studies.activities import check_verdict
from app.studies.merged import Merged
from app.studies.model import Activity, Study, Subject
from app.studies.self_report import drawing
from app.studies.storage import load, save

Which = Literal["activities", "subjects"]

_TABLES = {"activities": activities, "subjects": subjects}
_o = observations.c


class Overlap(NamedTuple):
    """Rounds with a counted observation of both subjects, and those in which a file gave one."""

    rounds: int
    from_files: int


def listed(study: Study, which: Which) -> dict[int, Activity | Subject]:
    own: list[Activity | Subject] = [*getattr(study, which)]
    return {one.id: one for one in own}


def merged(study: Study, which: Which) -> dict[int, Merged]:
    return study.merged_activities if which == "activities" else study.merged_subjects


def pair(
    study: Study, which: Which, key: int, into: int
) -> tuple[Activity | Subject, Activity | Subject]:
    """The one that goes and the one that stays, if they can be merged."""
    known = listed(study, which)
    for one, field in ((key, "merge"), (into, "into")):
        if earlier := merged(study, which).get(one):
            problem = _("“%(name)s” is already merged. Reload the page.", name=earlier.name)
            raise Conflict(problem, field)
        if one not in known:
            raise Invalid(_("Choose one from the list."), field)
    if key == into:
        raise Invalid(_("Choose two different ones."), "into")
    if known[into].retired and not known[key].retired:
        problem = _(
            "“%(name)s” is retired. Merge the other way round, or bring it back first.",
            name=known[into].name,
        )
        raise Invalid(problem, "into")
    return known[key], known[into]


def merge(
    connection: Connection, study: Study, which: Which, key: int, into: int, who: str
) -> None:
    goes, stays = pair(study, which, key, into)
    values: dict[str, object] = {"merged_into": into}
    if which == "activities":
        check_verdict([one for one in study.active_activities if one.id != key])
    else:
        values |= {"retired": True, "retired_by_merge": not goes.retired}
    names = {"name": goes.name, "into": stays.name}
    events.record(connection, study.id, who, f"merged_{which}", n=study.totals.n, **names)
    _store(connection, study, which, key, values)


def undo(connection: Connection, study: Study, which: Which, key: int, who: str) -> None:
    if (one := merged(study, which).get(key)) is None:
        raise Conflict(_("That merge was already undone. Reload the page."))
    known = listed(study, which)
    if any(fold(other.name) == fold(one.name) for other in known.values()):
        problem = _("Another is now called “%(name)s”. Rename that one first.", name=one.name)
        raise Conflict(problem)
    values: dict[str, object] = {"merged_into": None}
    if which == "subjects":
        values |= {"retired": ~subjects.c.retired_by_merge, "retired_by_merge": None}
    names = {"name": one.name, "into": known[one.now].name}
    events.record(connection, study.id, who, f"unmerged_{which}", n=study.totals.n, **names)
    _store(connection, study, which, key, values)


def count_of(connection: Connection, study: Study, subject_id: int) -> int:
    own = select(func.sum(_o["count"])).where(counting.counted(study), _o.subject_id == subject_id)
    return int(connection.scalar(own) or 0)


def overlap(connection: Connection, study: Study, one: int, other: int) -> Overlap:
    shared = (
        select(func.count(_o.look.distinct()).label("looks"))
        .where(counting.counted(study), _o.subject_id.in_([one, other]), _o.round_id.is_not(None))
        .group_by(_o.round_id)
        .having(func.count(_o.subject_id.distinct()) == 2)
    )
    looks = connection.scalars(shared).all()
    return Overlap(len(looks), sum(count < 2 for count in looks))


def _store(
    connection: Connection, study: Study, which: Which, key: int, values: Mapping[str, object]
) -> None:
    table = _TABLES[which]
    connection.execute(update(table).where(table.c.id == key).values(**values))
    if which == "subjects":
        roster.note_retirements(connection, study)
    after = load(connection, study.id)
    was, now = ({one.id: one.now for one in merged(at, which).values()} for at in (study, after))
    moves = {one: now.get(one, one) for one in was | now if was.get(one) != now.get(one)}
    for original, target in moves.items():
        if which == "activities":
            _move(connection, study, observations, "activity_id", original, target)
        else:
            for rows in (observations, visits, rounds):
                _move(connection, study, rows, "subject_id", original, target)
    if which == "subjects":
        drawing.follow_roster(connection, after)
    counting.recount(connection, after)
    save(connection, after)


def _move(
    connection: Connection, study: Study, table: Table, name: str, original: int, target: int
) -> None:
    """Make the rows that were recorded for `original` count for `target`."""
    current, kept = table.c[name], table.c[f"original_{name}"]
    values: dict[str, object] = {name: target, kept.name: None if target == original else original}
    # The counts of two areas add up, so each stays a look of its own.
    if name == "subject_id" and "look" in table.c and (table is visits or not study.has.areas):
        values["look"] = case((table.c.look.is_not(None), str(target)))
    chosen = table.c.study_id == study.id, func.coalesce(kept, current) == original
    connection.execute(update(table).where(*chosen).values(values))
