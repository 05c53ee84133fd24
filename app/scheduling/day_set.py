"""A set of days in one bit each, small enough to be stored with every tap."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Self


@dataclass(frozen=True)
class DaySet:
    """Bit k stands for the day whose ordinal is `first` + k."""

    first: int = 0
    bits: int = 0

    @classmethod
    def of(cls, days: Iterable[str]) -> Self:
        found = cls()
        for day in days:
            found = found.marked(day, True)
        return found

    def __len__(self) -> int:
        return self.bits.bit_count()

    def marked(self, day: str, present: bool) -> Self:
        """`day` is a `Slot`'s. One that is only named has no place here."""
        if not day[:1].isdecimal():
            return self
        ordinal = date.fromisoformat(day).toordinal()
        first = min(self.first, ordinal) if self.bits else ordinal
        bits, bit = self.bits and self.bits << (self.first - first), 1 << (ordinal - first)
        return self._trimmed(first, bits | bit if present else bits & ~bit)

    def between(self, first: date, last: date) -> Self:
        start = max(self.first, first.toordinal())
        bits = self.bits >> (start - self.first)
        length = min(bits.bit_length(), max(0, last.toordinal() + 1 - start))
        return self._trimmed(start, bits & ((1 << length) - 1))

    @classmethod
    def _trimmed(cls, first: int, bits: int) -> Self:
        unused = (bits & -bits).bit_length() - 1
        return cls(first + unused, bits >> unused) if bits else cls()

    def count_before(self, day: date) -> int:
        return len(self) - (self.bits >> max(0, day.toordinal() - self.first)).bit_count()

    def to_text(self) -> str:
        return f"{self.first:x}/{self.bits:x}"

    @classmethod
    def from_text(cls, text: str) -> Self:
        return cls(*(int(part, 16) for part in text.split("/")))
