"""What the lists of activities and of subjects have in common."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Connection, Table, insert

from app import words
from app.errors import Invalid
from app.files.names import fold
from app.language import _
from app.studies.model import Study


def check_count(kind: str, count: int, limit: int) -> None:
    if count > limit:
        raise Invalid(_too_many(kind, limit), _field(kind))


def _field(kind: str) -> str:
    return "subjects" if kind in ("areas", "people") else kind


def check_names(kind: str, items: Sequence[Any], limit: int) -> None:
    check_count(kind, len(items), limit)
    seen = set()
    for item in items:
        if fold(item.name) in seen:
            raise Invalid(_named_twice(kind, item.name), _field(kind))
        seen.add(fold(item.name))


def _too_many(kind: str, limit: int) -> str:
    most = words.number(limit)
    if kind == "areas":
        return _("A study can have at most %(most)s areas.", most=most)
    if kind == "people":
        return _("A roster can have at most %(most)s people, with those who have left.", most=most)
    if kind == "subjects":
        return _("A study can have at most %(most)s subjects.", most=most)
    return _("A study can have at most %(most)s activities.", most=most)


def _named_twice(kind: str, name: str) -> str:
    if kind == "areas":
        return _("Two areas are called “%(name)s”. Give each its own name.", name=name)
    if kind == "people":
        return _("Two people are called “%(name)s”. Give each their own name.", name=name)
    if kind == "subjects":
        return _("Two subjects are called “%(name)s”. Give each its own name.", name=name)
    return _("Two activities are called “%(name)s”. Give each its own name.", name=name)


def by_id(edits: Sequence[Any], known: dict[int, str]) -> dict[int, Any]:
    changed = {edit.id: edit for edit in edits if edit.id is not None}
    if not changed.keys() <= known.keys():
        raise Invalid(_("A row of this form is not in the study. Reload the page."))
    return changed


def insert_rows(
    connection: Connection,
    table: Table,
    study: Study,
    rows: Sequence[dict[str, Any]],
    import_id: int | None,
) -> None:
    if rows:
        owner = {"study_id": study.id, "import_id": import_id}
        connection.execute(insert(table), [row | owner for row in rows])
