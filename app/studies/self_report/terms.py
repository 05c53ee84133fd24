"""How long a moment can be answered, and how many answers a study asks for."""

from datetime import timedelta
from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, model_validator

from app.language import _

MAX_WINDOW_MINUTES = 14 * 24 * 60
MAX_REMINDERS = 5


class Terms(BaseModel):
    """Reminders count from the moment. `language` is that of the mails."""

    window_minutes: int = Field(60, ge=1, le=MAX_WINDOW_MINUTES)
    reminder_minutes: list[Annotated[int, Field(ge=1)]] = Field([], max_length=MAX_REMINDERS)
    required_rate: float = Field(0.85, ge=0, le=1)
    language: Literal["en", "de", "es"] = "en"

    @model_validator(mode="after")
    def _reminders_in_window(self) -> Self:
        self.reminder_minutes = sorted(set(self.reminder_minutes))
        if self.reminder_minutes and self.reminder_minutes[-1] >= self.window_minutes:
            raise ValueError(_("must have its reminders before the time to answer is over"))
        return self

    @property
    def window(self) -> timedelta:
        return timedelta(minutes=self.window_minutes)
