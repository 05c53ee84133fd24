"""How long a moment can be answered, and how many answers a study asks for."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Annotated, Self

from pydantic import BaseModel, Field, field_validator, model_validator

from app.fields import MAX_NAME, is_storable
from app.language import ENGLISH, _

MAX_WINDOW_MINUTES = 14 * 24 * 60
MAX_REMINDERS = 5
UNITS = {"days": 24 * 60, "hours": 60, "minutes": 1}


def unit_of(minutes: Sequence[int]) -> str:
    """The largest in which all of them are whole."""
    whole = (name for name, size in UNITS.items() if all(one % size == 0 for one in minutes))
    return next(whole) if minutes else "minutes"


class Terms(BaseModel):
    """Reminders count from the moment. `language` is that of the mails.

    `contact` tells those who are asked who runs the study.
    """

    window_minutes: int = Field(60, ge=1, le=MAX_WINDOW_MINUTES)
    reminder_minutes: list[Annotated[int, Field(ge=1)]] = Field([], max_length=MAX_REMINDERS)
    required_rate: float = Field(0.85, ge=0, le=1)
    # Not checked against those offered: a study outlasts a site's own catalogue.
    language: str = Field(ENGLISH, pattern=r"^[a-z]{2,3}(_[A-Za-z0-9]{2,8}){0,2}$")
    contact: str = Field("", max_length=MAX_NAME)

    @field_validator("contact")
    @classmethod
    def _one_line(cls, text: str) -> str:
        if not is_storable(text):
            raise ValueError(_("must not hold control characters"))
        return " ".join(text.split())

    @model_validator(mode="after")
    def _reminders_in_window(self) -> Self:
        self.reminder_minutes = sorted(set(self.reminder_minutes))
        if self.reminder_minutes and self.reminder_minutes[-1] >= self.window_minutes:
            raise ValueError(_("must have its reminders before the time to answer is over"))
        return self

    @property
    def window(self) -> timedelta:
        return timedelta(minutes=self.window_minutes)

    def open_since(self, now: datetime, closed_until: datetime | None) -> datetime:
        """Moments after it are open. Those up to `closed_until` closed under an earlier window."""
        return max(now - self.window, closed_until) if closed_until else now - self.window
