"""When each subject was in the study, so that adding or retiring one leaves the past alone."""

from sqlalchemy import Connection, exists, select, update

from app import clock
from app.store.tables import rounds, subjects
from app.studies.model import ALWAYS, Spells, Study


def spells_of_new(connection: Connection, study: Study) -> Spells | None:
    return [[clock.to_micros(clock.now()), None]] if has_a_past(connection, study) else None


def note_retirements(connection: Connection, study: Study) -> None:
    """Call it after any change to `retired`: it ends or begins the subjects' spells."""
    now, begun = clock.to_micros(clock.now()), has_a_past(connection, study)
    own = select(subjects).where(subjects.c.study_id == study.id)
    for one in connection.execute(own).all():
        spells = ALWAYS if one.spells is None else one.spells
        if one.retired != (bool(spells) and spells[-1][1] is None):
            continue
        if not begun:
            spells = [] if one.retired else ALWAYS
        elif one.retired:
            spells = [*spells[:-1], [spells[-1][0], now]]
        else:
            spells = [*spells, [now, None]]
        connection.execute(update(subjects).where(subjects.c.id == one.id).values(spells=spells))


def has_a_past(connection: Connection, study: Study) -> bool:
    came_due = exists().where(rounds.c.study_id == study.id, rounds.c.due_at <= clock.now())
    return bool(connection.scalar(select(came_due)))
