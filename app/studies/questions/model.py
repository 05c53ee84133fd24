"""Questions and choices as the rest of the code sees them, and answers as they are stored."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from types import MappingProxyType
from typing import Literal

from sqlalchemy import Connection, select

from app.store.tables import choices, questions

Asked = Literal["each_time", "until_changed", "of_subject"]
# The chosen ids by question. No ids is "none of these"; a question left out is unanswered.
Answers = Mapping[int, tuple[int, ...]]
# In an anonymous study, this stands in an answer for the choices that too few people share.
WITHHELD = 0


@dataclass(frozen=True)
class Choice:
    id: int
    name: str
    retired: bool = False
    hourly_rate: float | None = None


@dataclass(frozen=True)
class Question:
    """`only_if` holds the ids of the activities that it applies to, and is empty for all."""

    id: int
    name: str
    choices: tuple[Choice, ...]
    any_of: bool = False
    required: bool = False
    asked: Asked = "each_time"
    only_if: tuple[int, ...] = ()
    retired: bool = False

    @cached_property
    def choice_names(self) -> dict[int, str]:
        return {choice.id: choice.name for choice in self.choices}

    @property
    def active_choices(self) -> list[Choice]:
        return [choice for choice in self.choices if not choice.retired]

    @property
    def has_rates(self) -> bool:
        return any(choice.hourly_rate is not None for choice in self.choices)

    def applies_to(self, activity_id: int) -> bool:
        return not self.only_if or activity_id in self.only_if


def encode(answers: Mapping[int, Iterable[int]]) -> str | None:
    """Equal answers give equal text, so a scan decodes each combination once.

    >>> encode({4: [], 3: [11, 10]})
    '3:10,11;4:'
    """
    parts = (f"{key}:{','.join(map(str, sorted(set(answers[key]))))}" for key in sorted(answers))
    return ";".join(parts) or None


@lru_cache(maxsize=4096)
def decode(stored: str | None) -> Answers:
    """
    >>> dict(decode("3:10,11;4:"))
    {3: (10, 11), 4: ()}
    """
    pairs = (part.split(":") for part in (stored or "").split(";") if part)
    return MappingProxyType(
        {int(key): tuple(int(one) for one in ids.split(",") if one) for key, ids in pairs}
    )


def load_questions(connection: Connection, study_id: int) -> list[Question]:
    rows = connection.execute(
        select(questions).where(questions.c.study_id == study_id).order_by(questions.c.id)
    ).all()
    if not rows:
        return []
    offered = connection.execute(
        select(choices).where(choices.c.study_id == study_id).order_by(choices.c.id)
    ).all()
    return [
        Question(
            row.id,
            row.name,
            tuple(
                Choice(one.id, one.name, one.retired, one.hourly_rate)
                for one in offered
                if one.question_id == row.id
            ),
            row.any_of,
            row.required,
            row.asked,
            tuple(row.only_if or ()),
            row.retired,
        )
        for row in rows
    ]
