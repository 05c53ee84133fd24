"""Compare a file with the study's earlier imports, as when a workbook has grown since."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property, lru_cache
from typing import Any, Literal, NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy import Connection, select, update

from app import clock
from app.errors import Conflict
from app.exchange import import_history, importing, known_rows, matching
from app.exchange.import_history import Import
from app.exchange.matching import Look
from app.files.answers.columns import Given
from app.files.names import fold
from app.files.observations import Reading, Row
from app.language import _, ngettext
from app.observations import batches, counting
from app.observations.anonymity import imported
from app.observations.anonymity.stored_rows import blinded_time
from app.results.anonymity.small_cells import in_small_round
from app.scheduling.history import Past
from app.store.observation_tables import corrections, observations, visits
from app.store.tables import imports
from app.studies import events
from app.studies.model import Source, Study
from app.studies.questions.model import decode

# Add the new looks, replace the earlier imports, or take every look as new.
Choice = Literal["add", "replace", "all"]

_o, _v, _c = observations.c, visits.c, corrections.c
_COMPARED = (
    *("id", "activity_id", "subject_id", "observed_at", "observed_on", "day_name"),
    *("count", "source", "round_id", "observer", "note", "rating", "answers"),
)


class Comparison(NamedTuple):
    """In observations. `gone` are those of `imports` that the file lacks.

    If nothing is `recognised`, `imports` are those with no times by which to tell.
    `corrected` is how many of their observations were corrected or voided in the study.
    """

    new: int = 0
    known: int = 0
    changed: int = 0
    gone: int = 0
    imports: Sequence[Import] = ()
    recognised: bool = False
    doubtful: bool = False
    corrected: int = 0
    has_new_rows: bool = True


class Compared(NamedTuple):
    """`old` are indexes into the rows and then the empty visits.

    `round_ids` are the stored rounds that the file's rounds continue.
    """

    summary: Comparison
    old: set[int]
    round_ids: dict[str, str]


class Plan(NamedTuple):
    """It holds while the study's imports are those `seen`.

    `checked` is whether it overrules the check for a file with the same bytes.
    """

    seen: list[int] | None = None
    checked: bool = False
    notice: str = ""
    replaces: Sequence[int] = ()
    round_ids: dict[str, str] | None = None


def of_files(connection: Connection, study: Study) -> list[Import]:
    """Those that stand, oldest first. Paper has its own checks."""
    return [
        one
        for one in reversed(import_history.imports_of(connection, study))
        if not one.undone_at and events.source_of(one.name)[0] in ("file", "unnamed")
    ]


def keep_names(connection: Connection, study: Study, reading: Reading, import_id: int) -> None:
    kept = imported.names_to_keep(study, importing.ids_by_name(study, reading))
    connection.execute(update(imports).where(imports.c.id == import_id).values(names=kept))


def with_present_names(connection: Connection, study: Study, reading: Reading) -> Reading:
    """The workbook still says "Idle" after the study has renamed that to "Waiting"."""
    if reading.is_export:
        return reading
    standing = imports.c.study_id == study.id, imports.c.undone_at.is_(None)
    query = select(imports.c.names).where(*standing).order_by(imports.c.id)
    earlier = [names for names in connection.scalars(query) if names]

    def renamer(
        kind: str, now: dict[int, str], counts_as: Callable[[int], int]
    ) -> Callable[[str], str]:
        taken = set(map(fold, now.values()))
        was = {name: counts_as(key) for names in earlier for name, key in names[kind].items()}
        new = {name: now[key] for name, key in was.items() if key in now and name not in taken}
        return lambda name: new.get(fold(name), name)

    activity = renamer("activities", study.activity_names, study.activity_for)
    subject = renamer("subjects", study.subject_names, study.subject_for)
    return replace(
        reading,
        activities=[(activity(name), group) for name, group in reading.activities],
        subjects=list(map(subject, reading.subjects)),
    )


def plan(
    connection: Connection,
    study: Study,
    reading: Reading,
    choice: Choice | None,
    digest: Callable[..., str],
) -> tuple[Reading, Plan]:
    """The rows to store. With no choice the new ones are added, unless that is in doubt."""
    seen = [one.id for one in of_files(connection, study)]
    if choice == "all":
        return reading, Plan(seen, checked=True)
    found, old, round_ids = compare(connection, study, reading)
    if choice == "replace":
        if not found.imports:
            raise Conflict(_("There is no earlier import to replace. Reload the page."), "earlier")
        ids = [one.id for one in found.imports]
        said = ngettext("Replaced the earlier import.", "Replaced the earlier imports.", len(ids))
        return reading, Plan(seen, True, said, ids)
    if not found.recognised:
        return reading, Plan(seen)
    if found.doubtful and not choice:
        problem = _("The file differs much from an earlier import. Choose what to do with it.")
        raise Conflict(problem, "earlier")
    if not found.has_new_rows:
        # The very same file is refused with the day on which it came.
        for kind in (False, True):
            batches.check(connection, study, digest(anonymous=kind), 0, again=False)
        problem = _("The file has no new observations.")
        raise Conflict(
            problem + " " + _("Replace the earlier import, or choose “Count it again”."), "again"
        )
    rows = [row for at, row in enumerate(reading.rows) if at not in old]
    numbered = enumerate(reading.empty_visits, len(reading.rows))
    new = known_rows.narrowed_to(reading, rows, [row for at, row in numbered if at not in old])
    notices = [known_rows.Sifted(new, found.known).notice()]
    if found.changed:
        notices.append(
            ngettext(
                "Left %(count)s changed observation as it was.",
                "Left %(count)s changed observations as they were.",
                found.changed,
            )
        )
    return new, Plan(seen, True, " ".join(filter(None, notices)), (), round_ids)


def compare(connection: Connection, study: Study, reading: Reading) -> Compared:
    """Only reads. An export is told by its ids instead."""
    files = [] if reading.is_export else of_files(connection, study)
    if not files:
        return Compared(Comparison(reading.n), set(), {})
    rows, looks = reading.rows + reading.empty_visits, _Looks(study, reading)
    given = list(map(looks.of_row, rows))
    before = _before_corrections(connection, study)
    stored: dict[int, list[Look]] = {one.id: [] for one in files}
    corrected, zones = dict.fromkeys(stored, 0), _former_zones(connection, study)
    for import_id, row in _stored_rows(connection, study, list(stored)):
        corrected[import_id] += row["id"] in before
        as_imported = row | before.get(row["id"], {})
        stored[import_id].append(looks.of_stored(as_imported, zones.get(import_id)))
    exact = imported.keeps_places(study)
    found = matching.match(given, stored, ordered=exact, whole_places=study.has.head_count)
    ids = found.related or _untimed(given, stored)
    old = found.known | found.changed
    known, changed = (sum(given[at].n for at in some) for some in (found.known, found.changed))
    summary = Comparison(
        reading.n - known - changed,
        known,
        changed,
        sum(look.n for look in found.gone),
        [one for one in files if one.id in ids],
        bool(found.related),
        # With only the hour to go by, another crew's looks are much like these.
        found.doubtful or bool(changed and not exact),
        sum(corrected[key] for key in ids),
        len(old) < len(rows),
    )
    pairs = ((rows[at].round_key, look.round_id) for at, look in old.items() if exact)
    return Compared(summary, set(old), {key: to for key, to in pairs if key and to})


def _former_zones(connection: Connection, study: Study) -> dict[int, ZoneInfo]:
    """By import, the zone that its times were read in, if the study has another now."""
    moved = imports.c.study_id == study.id, imports.c.read_in.is_not(None)
    found = connection.execute(select(imports.c.id, imports.c.read_in).where(*moved))
    return {key: Past(zones=then["zones"]).zone(then["name"]) for key, then in found}


def _untimed(given: list[Look], stored: dict[int, list[Look]]) -> list[int]:
    """The imports that the file could be a version of, with no way to tell."""
    places = {None, *(look.when for look in given)}
    return [
        key
        for key, looks in stored.items()
        if any(not look.timed and look.when in places for look in looks)
    ]


def _stored_rows(
    connection: Connection, study: Study, import_ids: list[int]
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Voided ones too, which must not come back as new."""
    columns = select(*(_o[name] for name in _COMPARED), in_small_round(study).label("pooled"))
    for import_id in import_ids:
        query = columns.where(_o.import_id == import_id).order_by(_o.seq)
        for row in connection.execute(query.execution_options(yield_per=2000)):
            yield import_id, row._asdict()
        if study.has.empty_visits:
            own = _v.study_id == study.id, _v.import_id == import_id
            for row in connection.execute(select(visits).where(*own)):
                at, day = counting.when_visited(row, study.zone)
                empty = {"count": 0, "observed_at": at, "observed_on": None if at else day}
                yield import_id, dict.fromkeys((*_COMPARED, "pooled")) | row._asdict() | empty


def _before_corrections(connection: Connection, study: Study) -> dict[str, dict[str, Any]]:
    """By observation, the values that it was imported with."""
    found: dict[str, dict[str, Any]] = {}
    query = select(_c.observation_id, _c.before).where(_c.study_id == study.id)
    for key, before in connection.execute(query.order_by(_c.id.desc())):
        # A correction lists only some of the answers, so none of them are compared.
        values = before | ({"answers": None} if "answers" in before else {})
        for name, kind in (("observed_at", datetime), ("observed_on", date)):
            if values.get(name):
                values[name] = kind.fromisoformat(values[name])
        found.setdefault(key, {}).update(values)
    return found


class _Looks:
    """Puts a file's rows and stored ones into one form.

    An anonymous study compares only what its export shows, so that a file made up for the
    purpose learns nothing: no subject, no details, the hour, and of a small round no time at all.
    """

    def __init__(self, study: Study, reading: Reading) -> None:
        self._study, self._exact = study, imported.keeps_places(study)
        self._reading, ids = reading, importing.ids_by_name(study, reading)
        activities = {name: study.activity_for(key) for name, key in ids["activities"].items()}
        subjects = {name: study.subject_for(key) for name, key in ids["subjects"].items()}
        self._activities = [activities.get(fold(name), name) for name, _group in reading.activities]
        self._subjects = [subjects.get(fold(name), name) for name in reading.subjects]
        by_name = {fold(one.name): one for one in study.questions}
        self._questions = [by_name.get(fold(one.name)) for one in reading.questions]
        self._given, self._stored = lru_cache(4096)(self._named), lru_cache(4096)(self._decoded)

    def of_row(self, row: Row) -> Look:
        when = self._when(row.observed_at, row.day, row.day_name)
        activity = self._activities[row.activity] if row.count else None
        if not self._exact:
            return Look(*when, None, activity, row.count, row.tally)
        subject = None if row.subject is None else self._subjects[row.subject]
        details = row.observer, row.note or None, row.rating, *self._given(row.answers)
        return Look(*when, subject, activity, row.count, row.tally, details)

    def of_stored(self, row: dict[str, Any], former_zone: ZoneInfo | None) -> Look:
        study, tally = self._study, row["source"] == Source.TALLY
        at = row["observed_at"]
        if at and former_zone and self._when(at, None, None) not in self._fixed_times:
            # The same clock reading in the file now stands for another instant.
            at = at.astimezone(former_zone).replace(tzinfo=study.zone, fold=0)
        times = at, row["observed_on"], row["day_name"]
        when = (None, False) if row["pooled"] else self._when(*times)
        activity = row["activity_id"] and study.activity_for(row["activity_id"])
        if not self._exact:
            return Look(*when, None, activity, row["count"], tally)
        details = row["observer"], row["note"], row["rating"], *self._stored(row["answers"])
        subject = study.subject_for(row["subject_id"])
        return Look(*when, subject, activity, row["count"], tally, details, row["round_id"])

    @cached_property
    def _fixed_times(self) -> set[tuple[Hashable, bool]]:
        """Those of the file that carry their own offset."""
        times = (row.observed_at for row in self._reading.rows + self._reading.empty_visits)
        own = (at for at in times if at and not isinstance(at.tzinfo, ZoneInfo))
        return {self._when(at, None, None) for at in own}

    def _when(
        self, at: datetime | None, day: date | None, day_name: str | None
    ) -> tuple[Hashable, bool]:
        """Every day has the same times, so a time of day with no day is no place."""
        if at:
            return clock.to_micros(at if self._exact else blinded_time(self._study, at, None)), True
        return day or (day_name and fold(day_name)), False

    def _named(self, answers: Given) -> tuple[Hashable, ...]:
        return tuple(None if names is None else frozenset(map(fold, names)) for names in answers)

    def _decoded(self, stored: str | None) -> tuple[Hashable, ...]:
        answers = decode(stored)
        return tuple(
            frozenset(fold(one.choice_names.get(key, "")) for key in answers[one.id])
            if one and one.id in answers
            else None
            for one in self._questions
        )
