"""Paper forms: the rows to print, and a filled page typed back in."""

import hashlib
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple
from uuid import UUID, uuid4

from sqlalchemy import Connection, func, or_, select

from app import clock
from app.errors import Invalid
from app.language import _
from app.observations import counting, covered_rounds, pilot
from app.observations.anonymity.stored_rows import new_row
from app.observations.batches import begin
from app.observations.paper_forms import codes
from app.observations.recording import NewObservation, Origin, Outcome, record
from app.observations.rounds import Round, named
from app.store.observation_tables import observations
from app.store.tables import imports, rounds
from app.studies import schedule
from app.studies.model import Activity, Source, Study, Subject
from app.studies.questions.answers import Answer
from app.studies.totals import PAGE_SIZE

MAX_SHEETS = 40
# Strokes need taller lines than ticks.
_COUNT_LINES = 20
# People with different answers need different lines.
_LINES_OF_A_VISIT = 4
_MINUTE = timedelta(minutes=1)


class Line(NamedTuple):
    """A line with no time is for the observer to fill in."""

    due_at: datetime | None = None
    subject: Subject | None = None
    round_id: str | None = None


class Typed(NamedTuple):
    """`printed` is the line's scheduled time, which tells two rounds of one minute apart."""

    line: int
    local: datetime
    printed: datetime | None
    subject_id: int | None
    activity_id: int
    answers: Sequence[Answer] = ()


def columns(study: Study) -> list[tuple[int, Activity]]:
    """An activity keeps its number when others are retired or moved, so forms stay right."""
    numbers = study.activity_numbers
    return sorted(((numbers[one.id], one) for one in study.active_activities), key=lambda x: x[0])


def lines_per_sheet(study: Study) -> int:
    return _COUNT_LINES if study.has.areas else PAGE_SIZE


def sheets(connection: Connection, study: Study, first_day: date, count: int) -> list[list[Line]]:
    """The scheduled looks from `first_day` on."""
    size = lines_per_sheet(study)
    start, wanted = datetime.combine(first_day, time(), study.zone), count * size
    each = _LINES_OF_A_VISIT if study.has.areas and codes.asked(study) else 1
    due = connection.execute(
        select(rounds.c.id, rounds.c.due_at, rounds.c.shift)
        .where(rounds.c.study_id == study.id, rounds.c.due_at >= start, ~rounds.c.cancelled)
        .order_by(rounds.c.due_at)
        .limit(None if study.has_crews else wanted)
    )
    lines: list[Line] = []
    for round_id, due_at, shift in due.all():
        if len(lines) >= wanted:
            break
        there = study.subjects_at(due_at, shift)
        if study.has_crews and not there:
            continue
        subjects: Sequence[Subject | None] = [s for s in study.subjects if s.id in there] or [None]
        # The same random first subject as on a tablet.
        first = int(round_id[:8], 16) % len(subjects)
        for one in (*subjects[first:], *subjects[:first]):
            lines += [Line(due_at, one, round_id)] * each
    lines += [Line()] * wanted
    return [lines[at : at + size] for at in range(0, wanted, size)]


def open_rounds(connection: Connection, study: Study, sheet: Sequence[Line]) -> list[Round]:
    """The sheet's rounds that came due and still lack looks."""
    on_sheet = named(connection, study, {line.round_id for line in sheet if line.round_id})
    return [one for one in on_sheet if covered_rounds.can_be_covered(one)]


def take_rows(
    connection: Connection,
    study: Study,
    typed: Sequence[Typed],
    observer: str,
    who: str,
    *,
    again: bool,
) -> int:
    """All or nothing. Lines with the same minute are one round."""
    if not typed:
        raise Invalid(_("Type an activity's number in at least one line."))
    content = sorted((one.local.isoformat(), one.activity_id) for one in typed)
    first = min(one.local for one in typed)
    origin = begin_sheet(connection, study, first, content, len(typed), observer, who, again=again)
    items = []
    for one in typed:
        its_round = round_at(connection, study, one.line, one.local, one.printed)
        items.append(
            NewObservation(
                id=uuid4(),
                activity_id=one.activity_id,
                subject_id=one.subject_id,
                round_id=UUID(its_round.id),
                observed_at=its_round.due_at,
                answers=list(one.answers) or None,
            )
        )
    outcomes = record(connection, [(study, item, origin) for item in items])
    refuse_unless_recorded([one.line for one in typed], outcomes)
    return len(typed)


def begin_sheet(
    connection: Connection,
    study: Study,
    first: datetime,
    content: object,
    n: int,
    observer: str,
    who: str,
    *,
    again: bool,
) -> Origin:
    """`content` tells whether the same sheet was typed before."""
    name = f"a paper form of {first:%Y-%m-%d %H:%M}"
    import_id = begin(connection, study, name, _digest(content, observer), n, who, again=again)
    return Origin(Source.PAPER, observer or None, import_id=import_id)


def latest_entry(connection: Connection, study: Study) -> tuple[int, Counter[str]]:
    """Its import's id, and its observations by status. The study must be locked."""
    latest = select(func.max(imports.c.id)).where(imports.c.study_id == study.id)
    import_id, o = connection.execute(latest).scalar_one(), observations.c
    own = select(o.status, func.sum(o["count"])).where(o.import_id == import_id).group_by(o.status)
    return import_id, Counter({status: int(n) for status, n in connection.execute(own)})


def refuse_unless_recorded(lines: Sequence[int], outcomes: Sequence[Outcome]) -> None:
    for line, outcome in zip(lines, outcomes, strict=True):
        if outcome.status != "recorded":
            raise Invalid(_("Line %(line)s: %(reason)s", line=line, reason=outcome.reason))


def take_totals(
    connection: Connection,
    study: Study,
    counts: Mapping[int, int],
    day: date | None,
    observer: str,
    who: str,
    *,
    again: bool,
    round_ids: Collection[str] = (),
    sheet: Sequence[Line] = (),
    may_repeat: bool = False,
) -> int:
    """Totals have no times, so they count in the results and are on no page.

    `round_ids` are the scheduled rounds that they cover, and `sheet` is the form as printed.
    `may_repeat` takes the same totals again, and `again` also takes rounds that are done.
    """
    if not study.has.paper_totals:
        raise Invalid(_("Column totals give no head count. Type the sheet line by line."))
    n = sum(counts.values())
    if not n:
        raise Invalid(_("Type at least one column's total."))
    if not {study.activity_for(key) for key in counts} <= study.activity_names.keys():
        raise Invalid(_("This activity does not belong to the study."))
    if day and day > study.today:
        raise Invalid(_("That day has not come yet. Check the date."), "day")
    of_pilot = _pilot_rounds(connection, study, round_ids)
    covered = of_pilot or covered_rounds.checked(connection, study, round_ids, n, again=again)
    digest = _digest(sorted(counts.items()), day, observer, *(one.id for one in covered))
    day, shift_at = covered_rounds.placed(study, covered, day)
    name = f"paper totals of {day}" if day else "paper totals"
    import_id = begin(connection, study, name, digest, n, who, again=again or may_repeat)
    status = pilot.status_of(study, *(one.due_at for one in covered), day=day)
    rows = [
        new_row(
            study,
            id=str(uuid4()),
            activity_id=activity_id,
            source=Source.TALLY,
            received_at=clock.now(),
            status=status,
            observed_on=day,
            count=count,
            observer=observer,
            import_id=import_id,
            shift_at=shift_at,
        )
        for activity_id, count in counts.items()
        if count
    ]
    lines = Counter(line.due_at for line in sheet)
    if not of_pilot:
        covered_rounds.cover(connection, study, covered, n, import_id, lines)
    counting.add(connection, [study], rows)
    return n


def _pilot_rounds(connection: Connection, study: Study, round_ids: Collection[str]) -> list[Round]:
    """All of the ticked rounds or none, since totals cannot be split."""
    ticked = named(connection, study, round_ids) if study.pilot_ended_at else []
    early = [one for one in ticked if pilot.belongs(study, one.due_at)]
    if early and len(early) < len(ticked):
        raise Invalid(
            _(
                "Some ticked rounds belong to the pilot, which was set aside, and totals "
                "cannot be split. Type the sheet line by line, or give the totals of the "
                "later rounds only."
            )
        )
    return early


def round_at(
    connection: Connection, study: Study, line: int, local: datetime, printed: datetime | None
) -> schedule.ScheduledRound:
    """The round scheduled in that minute, or else an unscheduled one."""
    start = local.replace(tzinfo=study.zone)
    if start > clock.now():
        raise Invalid(
            _("Line %(line)s: that time has not come yet. Check the sheet and date.", line=line)
        )
    # The hour in which the clocks go back comes twice.
    minutes = (start.astimezone(UTC), start.replace(fold=1).astimezone(UTC))
    within = (rounds.c.due_at.between(at, at + _MINUTE - clock.MICROSECOND) for at in minutes)
    query = select(rounds.c.id, rounds.c.due_at).where(rounds.c.study_id == study.id, or_(*within))
    if found := connection.execute(query.order_by(rounds.c.due_at)).all():
        return schedule.ScheduledRound(*min(found, key=lambda row: row.due_at != printed))
    return schedule.ScheduledRound(schedule.round_id(study, start), start)


def _digest(*content: object) -> str:
    return hashlib.sha256(ascii(content).encode()).hexdigest()
