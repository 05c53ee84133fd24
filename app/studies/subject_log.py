"""Enter changes to the subjects in the study's log, one line for all that changed alike."""

from collections import defaultdict

from sqlalchemy import Connection

from app.studies import events
from app.studies.model import Study


def record(connection: Connection, before: Study, after: Study, who: str) -> None:
    known = {one.id: one for one in before.subjects}
    joined, left, back = list[str](), list[str](), list[str]()
    renamed, moved = [], defaultdict(list)
    for one in after.subjects:
        if (old := known.get(one.id)) is None:
            joined.append(one.name)
            continue
        if one.retired != old.retired:
            (left if one.retired else back).append(one.name)
        if one.name != old.name:
            renamed.append((old.name, one.name))
        if one.shifts != old.shifts:
            moved[one.shifts].append(one.name)

    def note(kind: str, names: list[str], **facts: object) -> None:
        if names and (n := before.totals.n):
            events.record(connection, before.id, who, kind, n=n, subjects=names, **facts)

    # A roster's arrivals and departures are logged by number, with or without answers.
    if not before.has.moments:
        note("added_subjects", joined)
        note("retired_subjects", left)
        note("restored_subjects", back)
    old_names = [old for old, _new in renamed]
    note("renamed_subjects", [new for _old, new in renamed], old_subjects=old_names)
    for starts, names in moved.items():
        note("changed_subject_shifts", names, starts=starts)
