"""Load a study from the database, and save changes to it."""

from collections.abc import Hashable, Iterable
from dataclasses import fields, replace
from threading import Lock
from typing import Any

from cachetools import LRUCache, cached
from sqlalchemy import Connection, bindparam, select, update

from app.errors import NotFound
from app.language import _
from app.store.tables import activities, studies, subjects
from app.studies.merged import Merged, chains
from app.studies.model import Activity, Spells, Study, Subject
from app.studies.questions.model import Question, load_questions
from app.studies.shifts import own_shifts
from app.studies.totals import Totals

_STUDIES = select(studies).where(studies.c.id.in_(bindparam("ids", expanding=True)))
# Servers that lock studies in the same order cannot deadlock.
_LOCKED_STUDIES = _STUDIES.order_by(studies.c.id).with_for_update(key_share=True)
_ACTIVITIES, _SUBJECTS = (
    select(*(table.c[column.name] for column in fields(kind)), table.c.merged_into)
    .where(table.c.study_id == bindparam("id"))
    .order_by(table.c.position.nulls_last(), table.c.id)
    for table, kind in ((activities, Activity), (subjects, Subject))
)
_SAVE = (
    update(studies)
    .where(studies.c.id == bindparam("study_id"))
    .values(
        revision=studies.c.revision + 1,
        setup_revision=studies.c.setup_revision + bindparam("setup"),
        history_revision=studies.c.history_revision + bindparam("history"),
    )
)


def load(
    connection: Connection, study_id: int, *, lock: bool = False, hidden: bool = False
) -> Study:
    """Every writer locks the study first, which keeps its totals in step with its rows."""
    (values,) = _values(connection, {study_id}, lock, hidden)
    return Study(**values, **_choices(connection, study_id))


def load_many(
    connection: Connection, study_ids: set[int], *, lock: bool = False
) -> dict[int, Study]:
    """`load`, in one query while the studies' set-ups stay the same.

    Only for transactions that change no set-up: what is remembered must have been committed.
    """
    return {
        values["id"]: Study(**values, **_remembered_choices(connection, values))
        for values in _values(connection, study_ids, lock)
    }


def _setup_version(connection: Connection, values: dict[str, Any]) -> Hashable:
    return connection.engine.url, values["id"], values["created_at"], values["setup_revision"]


@cached(LRUCache(200), _setup_version, Lock())
def _remembered_choices(connection: Connection, values: dict[str, Any]) -> dict[str, Any]:
    return _choices(connection, values["id"])


def _values(
    connection: Connection, ids: set[int], lock: bool, hidden: bool = False
) -> list[dict[str, Any]]:
    rows = connection.execute(_LOCKED_STUDIES if lock else _STUDIES, {"ids": list(ids)}).all()
    if len(rows) < len(ids) or (not hidden and any(row.hidden for row in rows)):
        raise NotFound(_("This study no longer exists."))
    return [row._asdict() | {"totals": Totals.from_document(row.totals)} for row in rows]


def _choices(connection: Connection, study_id: int) -> dict[str, Any]:
    key = {"id": study_id}
    done, seen = (connection.execute(query, key).all() for query in (_ACTIVITIES, _SUBJECTS))
    merged_activities, merged_subjects = (
        chains((one.id, one.name, one.merged_into) for one in rows if one.merged_into)
        for rows in (done, seen)
    )
    listed = {one.id: Subject(*one[:-1]) for one in seen}
    for one in merged_subjects.values():
        listed[one.now] = _also_standing_for(listed[one.now], listed.pop(one.id))
    return {
        "activities": [Activity(*one[:-1]) for one in done if not one.merged_into],
        "subjects": list(listed.values()),
        "questions": [
            _after_merges(q, merged_activities) for q in load_questions(connection, study_id)
        ],
        "merged_activities": merged_activities,
        "merged_subjects": merged_subjects,
    }


def _also_standing_for(kept: Subject, merged: Subject) -> Subject:
    """It was in the study, and in a shift, whenever either of them was."""
    left = max((end or 0 for _start, end in merged.spells or ()), default=0)
    history = own_shifts.joined_until(kept.shift_history, merged.shift_history, left)
    kept = replace(kept, shift_history=history)
    if kept.spells is None or merged.spells is None:
        return replace(kept, spells=None)
    spells: Spells = []
    for start, end in sorted([*merged.spells, *kept.spells], key=lambda spell: spell[0] or 0):
        if not spells or ((last := spells[-1][1]) and last < (start or 0)):
            spells.append([start, end])
        else:
            spells[-1][1] = end and last and max(end, last)
    return replace(kept, spells=spells)


def _after_merges(question: Question, merged: dict[int, Merged]) -> Question:
    ids = {merged[key].now if key in merged else key for key in question.only_if}
    return replace(question, only_if=tuple(sorted(ids))) if merged else question


def save_totals(connection: Connection, changed: Iterable[Study], *, history: bool) -> None:
    steps = {"setup": 0, "history": int(history)}
    rows = [steps | {"study_id": one.id, "totals": one.totals.with_edits()} for one in changed]
    connection.execute(_SAVE, rows)


def outdate_totals(connection: Connection, study: Study) -> None:
    """After a change of groups, classes, working time or zone. `counting.catch_up` recounts."""
    if study.totals.n or study.totals.heads.visits:
        study.totals.outdated = True
        save_totals(connection, [study], history=True)


_DERIVED = (
    "past",
    "zone",
    "schedule",
    "working_days",
    "group_keys",
    "class_keys",
    "subject_answers",
    "terms",
    "_stays",
    "ends_at",
)


def save(
    connection: Connection, study: Study, *, setup: bool = True, history: bool = True, **values: Any
) -> None:
    """Store `values` and move the revisions on.

    Dashboards refresh on any change, tablets when `setup` changed, and cached charts when
    `history` (anything but new taps) did.
    """
    steps = {"study_id": study.id, "setup": int(setup), "history": int(history)}
    connection.execute(_SAVE, steps | values)
    for name, value in values.items():
        setattr(study, name, value)
    for derived in _DERIVED:
        vars(study).pop(derived, None)
