"""The index of stored stretches, which is always empty."""

import secrets
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import JSON, BigInteger, Column, Connection, Integer, MetaData, Table, Text

from app.observations.rows import TALLY_KEY
from app.store.database import AnyRow
from app.studies.model import Study

# An observation's place in the order of the pages: its sort key and seq.
Place = tuple[int, int]

LAST_SEQ = 2**63 - 1
START: Place = (TALLY_KEY, LAST_SEQ)
END: Place = (LAST_SEQ, LAST_SEQ)

# Outside the application's metadata, since no database has it.
stretches = Table(
    "stretches",
    MetaData(),
    Column("study_id", Integer, primary_key=True),
    Column("id", Text, primary_key=True),
    *(Column(name, BigInteger) for name in ("after_key", "after_seq", "until_key", "until_seq")),
    Column("n", Integer),
    Column("sums", JSON),
)


class Stretch(NamedTuple):
    """`n` observations, up to and with `until`. Other sums get another id."""

    id: str
    after: Place
    until: Place
    n: int


class Index(NamedTuple):
    """`stored` is in order, with gaps where some were spoilt.

    Up to the first gap, `reached[k]` is the number of observations in the first k.
    """

    stored: list[Stretch]
    reached: list[int]
    stamp: str | None = None


def new_id() -> str:
    return secrets.token_hex(8)


def end_of(run: Sequence[Stretch]) -> Place:
    return run[-1].until if run else START


def of(connection: Connection, study: Study) -> Index:
    return Index([], [0])


def store(connection: Connection, study: Study, new: Sequence[tuple[Stretch, Any]]) -> None:
    """Nothing is stored, and readers get the same sums without."""


def reaches(study: Study, sort_key: int) -> bool:
    return False


def spoil(connection: Connection, study: Study, rows: Iterable[AnyRow]) -> None:
    """There is nothing to invalidate."""


def forget(connection: Connection, study: Study) -> None:
    """There is nothing to invalidate."""
