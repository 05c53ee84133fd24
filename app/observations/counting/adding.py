"""Insert new observations, and bring the totals up to them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from sqlalchemy import Connection

from app.observations.counting import updating
from app.observations.counting.open_rounds import OpenRound, as_read
from app.observations.counting.reading import Due, due_times, in_rounds
from app.observations.self_report import outcomes
from app.store.database import AnyRow
from app.store.inserting import insert_rows
from app.store.observation_tables import observations
from app.studies.model import Status, Study

# A study's id and a round's.
Key = tuple[int, str]
_MOST_OPEN_ROUNDS = 100


def add(
    connection: Connection,
    studies: Iterable[Study],
    rows: Sequence[dict[str, Any]],
    due: Due | None = None,
) -> None:
    """Insert new observations of these studies, in a few queries however many there are.

    `due` saves a query where the caller has looked up the rows' rounds.
    """
    if not rows:
        return
    named = {row["study_id"] for row in rows}
    changed = {study.id: study for study in studies if study.id in named}
    rows = [dict(row) for row in rows]
    lone, by_round = defaultdict(list), defaultdict(list)
    for row in rows:
        if row["round_id"]:
            by_round[row["study_id"], row["round_id"]].append(row)
        else:
            lone[row["study_id"]].append(as_read(row))
    if due is None:
        due = due_times(connection, {round_id for _, round_id in by_round})

    unknown = [key for key in by_round if not _is_open(changed[key[0]], key, due)]
    before = _read(connection, changed, unknown)
    for key in unknown:
        _open(changed[key[0]], key, before[key], due)
    whole = [key for key, own in by_round.items() if not _join(changed[key[0]], key, own, due)]
    before |= _read(connection, changed, [key for key in whole if key not in before])
    insert_rows(connection, observations, rows)
    after = _read(connection, changed, whole)

    for study in changed.values():
        own = [key for key in whole if key[0] == study.id]
        were = [row for key in own for row in before[key]]
        are = [row for key in own for row in after[key]] + lone[study.id]
        if are:
            updating.replace(connection, study, were, are, due)
        outcomes.settle(connection, study, (key for at, key in by_round if at == study.id))
    updating.store(connection, list(changed.values()), history=False)
    # Any other change leaves this number behind, and so has the study read afresh.
    for study in changed.values():
        study.revision += 1


def _read(
    connection: Connection, studies: Mapping[int, Study], keys: Collection[Key]
) -> dict[Key, list[AnyRow]]:
    found: dict[Key, list[AnyRow]] = {key: [] for key in keys}
    empty = any(studies[study_id].has.empty_visits for study_id, _ in keys)
    for row in in_rounds(connection, {round_id for _, round_id in keys}, empty=empty):
        key = row.study_id, row.round_id
        if key in found and (row.seq is not None or studies[row.study_id].has.empty_visits):
            found[key].append(row)
    return found


def _is_open(study: Study, key: Key, due: Due) -> bool:
    known = (study.open_rounds or {}).get(key[1])
    return known is not None and known.due_at == due.get(key)


def _open(study: Study, key: Key, stored: list[AnyRow], due: Due) -> None:
    """A round with a file's rows stays closed: an import job must hear of a change."""
    if study.open_rounds is None:
        return
    study.open_rounds.pop(key[1], None)
    if not any(row.import_id for row in stored):
        study.open_rounds[key[1]] = brief = OpenRound(due.get(key))
        brief.take(study, (row for row in stored if row.status == Status.COUNTED), due)
    if len(study.open_rounds) > _MOST_OPEN_ROUNDS:
        del study.open_rounds[next(iter(study.open_rounds))]


def _join(study: Study, key: Key, rows: list[dict[str, Any]], due: Due) -> bool:
    """Counts the rows and sets their status, or returns False if the whole round is needed."""
    if study.open_rounds is None or (brief := study.open_rounds.pop(key[1], None)) is None:
        return False
    eligible = [(row, as_read(row)) for row in rows if row["status"] == Status.COUNTED]
    seconds = brief.second_looks_among(study, [read for _, read in eligible])
    if seconds is None:
        return False
    for row, read in eligible:
        if read.seq in seconds:
            row["status"] = Status.SECOND_LOOK.value
    were = list(brief.sums.values())
    new = brief.take(study, (read for _, read in eligible if read.seq not in seconds), due)
    study.totals.add(were, -1)
    study.totals.add(were + new)
    study.open_rounds[key[1]] = brief
    return True
