"""Reads the id that an export gave each row."""

import re

from app.files.messages import RowNumbers
from app.files.tables.table import Table
from app.language import _, ngettext

_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_OF_AN_EXPORT = "observed_at", "received_at", "round_id", "scheduled"


class RowIds:
    """In a file that is no export, an id may stand for something else, and so may repeat."""

    def __init__(self, table: Table, is_export: bool) -> None:
        self._at, self._unique = table.find("id"), is_export
        self._seen: set[str] = set()
        self._repeats, self._unnamed = RowNumbers(), RowNumbers()
        self._lost_ids = self._at is None and None not in map(table.find, _OF_AN_EXPORT)

    def read(self, cells: list[str]) -> str | None:
        key = "" if self._at is None else cells[self._at].strip().lower()
        return key if key and _UUID.fullmatch(key) else None

    def repeats(self, number: int, key: str | None) -> bool:
        if not self._unique:
            return False
        if key is None:
            self._unnamed.add(number)
            return False
        if key in self._seen:
            self._repeats.add(number)
            return True
        self._seen.add(key)
        return False

    def notices(self) -> list[str]:
        left_out = self._repeats.notice(
            ngettext(
                "Left out %(count)s row with the id of an earlier row",
                "Left out %(count)s rows with the id of an earlier row",
                self._repeats.count,
            )
        )
        notices = [one + " " + _("To count a copied row, clear its id.") for one in left_out]
        if self._lost_ids:
            notices.append(_("This export has lost its column “id”, so every row is taken as new."))
        return [
            *notices,
            *self._unnamed.notice(
                ngettext(
                    "Took as new %(count)s row with no id of an export",
                    "Took as new %(count)s rows with no id of an export",
                    self._unnamed.count,
                )
            ),
        ]
