"""What each row of a sheet is taken for."""

from collections.abc import Sequence
from typing import Literal

from app.files.messages import Question

# Any other row is data.
RowRole = Literal["heading", "total", "left_out"]


class RowQuestion(Question):
    """These rows could be totals or data. The answer puts them in `total_rows` or `kept_rows`."""

    def __init__(self, message: str, rows: Sequence[int]) -> None:
        super().__init__(message, "total_rows", [(str(row), str(row)) for row in rows])
        self.rows = list(rows)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.message, self.rows)
