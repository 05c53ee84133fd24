"""The shares of a file's questions, as an import into a new study would give them."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple
from zoneinfo import ZoneInfo

from pydantic import BaseModel

from app.exchange import analysis
from app.files.answers.columns import Asked
from app.files.observations import Reading
from app.results.estimates import Figures, Goal, figures
from app.results.progress import ActivityOut, Summary, SummaryOut, summary_out
from app.scheduling.working_days import Slot
from app.studies.model import Activity
from app.studies.totals import Sighting, Totals

# As with groups, choices count under negative keys. This one alone adds to a round's size.
_ANSWERED = 0


class Answered(NamedTuple):
    """The n of `figures` is those that answered, "none of these" included."""

    question: Asked
    figures: Figures
    none_of_these: int
    unanswered: int


class QuestionOut(BaseModel):
    name: str
    any_of: bool
    n: int
    none_of_these: int
    unanswered: int
    choices: list[ActivityOut]


class WithQuestionsOut(SummaryOut):
    questions: list[QuestionOut]


def analyse(reading: Reading, goal: Goal, zone: ZoneInfo) -> list[Answered]:
    if not reading.questions:
        return []
    seen = list(analysis.sightings(reading, reading.rows, zone))
    slots: dict[Hashable, Slot] = {}
    for one in sorted(seen, key=lambda one: one.order):
        slots.setdefault(one.round_id, one.slot)
    seen = [one._replace(slot=slots[one.round_id]) if one.round_id else one for one in seen]
    goal = analysis.as_of_today(goal, zone)
    goal = goal if goal.verdict_on == "typical" else replace(goal, verdict_on="cautious")
    return [_answered(reading, at, seen, goal) for at in range(len(reading.questions))]


def _answered(reading: Reading, at: int, seen: Sequence[Sighting], goal: Goal) -> Answered:
    question, totals = reading.questions[at], Totals()
    keys = {name: -place for place, name in enumerate(question.choices, 1)}
    rounds: defaultdict[tuple[Hashable, Slot], Counter[int]] = defaultdict(Counter)
    lone: Counter[tuple[tuple[int, ...], Slot]] = Counter()
    none = unanswered = 0
    for row, one in zip(reading.rows, seen, strict=True):
        if (names := row.answers[at]) is None:
            unanswered += row.count
            continue
        none += 0 if names else row.count
        marks = _ANSWERED, *(keys[name] for name in names)
        if one.round_id is None:
            lone[marks, one.slot] += row.count
        else:
            rounds[one.round_id, one.slot].update(dict.fromkeys(marks, row.count))
    for (marks, slot), times in lone.items():
        totals.add_round(dict.fromkeys(marks, 1), times, slot)
    for (_round, slot), counts in rounds.items():
        totals.add_round(counts, 1, slot)
    totals.settle({})
    listed = [Activity(key, name) for name, key in keys.items()]
    return Answered(question, figures(listed, totals, goal), none, unanswered)


def as_json(summary: Summary, questions: Sequence[Answered]) -> str:
    out = summary_out(summary)
    if questions:
        out = WithQuestionsOut(**dict(out), questions=[_question_out(one) for one in questions])
    return out.model_dump_json(indent=2)


def _question_out(found: Answered) -> QuestionOut:
    choices = summary_out(Summary(found.figures, 0, 0, False)).activities
    return QuestionOut(
        name=found.question.name,
        any_of=found.question.any_of,
        n=found.figures.n,
        none_of_these=found.none_of_these,
        unanswered=found.unanswered,
        choices=[one.model_copy(update={"id": at}) for at, one in enumerate(choices, 1)],
    )
