"""A study's series and site. A series is only a name that studies share, in any letter case."""

from collections.abc import Iterable
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, BaseModel
from sqlalchemy import ColumnElement, Connection, select

from app.fields import OptionalName
from app.files.names import fold
from app.store.tables import studies
from app.studies.model import Study
from app.studies.storage import save

_Label = Annotated[OptionalName | None, AfterValidator(lambda text: text or None)]


class Membership(BaseModel):
    series: _Label = None
    site: _Label = None


class Member(NamedTuple):
    id: int
    series: str
    site: str | None
    revision: int


def keep(connection: Connection, study: Study, membership: Membership) -> None:
    save(connection, study, setup=False, history=False, **membership.model_dump())


def by_series(connection: Connection, reach: ColumnElement[bool]) -> dict[str, list[Member]]:
    """By folded name. Each series has its studies within `reach`, in the order of their set-up."""
    columns = (studies.c[name] for name in Member._fields)
    rows = select(*columns).where(reach, studies.c.series.is_not(None)).order_by(studies.c.id)
    found: dict[str, list[Member]] = {}
    for row in connection.execute(rows).all():
        found.setdefault(fold(row.series), []).append(Member(*row))
    return found


def only(listed: list[Member]) -> ColumnElement[bool]:
    return studies.c.id.in_([one.id for one in listed])


def members(connection: Connection, reach: ColumnElement[bool], name: str | None) -> list[Member]:
    return by_series(connection, reach).get(fold(name), []) if name else []


def grouped(
    connection: Connection, reach: ColumnElement[bool], ids: Iterable[int]
) -> list[tuple[str, list[int]]]:
    """Each series where its first id is. Studies in none stay between them, under an empty name."""
    names = {one.id: own[0].series for own in by_series(connection, reach).values() for one in own}
    groups: list[tuple[str, list[int]]] = []
    started: dict[str, list[int]] = {}
    for key in ids:
        name = names.get(key, "")
        if name and name in started:
            started[name].append(key)
        elif not name and groups and not groups[-1][0]:
            groups[-1][1].append(key)
        else:
            started[name] = [key]
            groups.append((name, started[name]))
    return groups
