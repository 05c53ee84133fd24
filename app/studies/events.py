"""The study's log: what a reader of the report should know was changed along the way.

An event is stored as a kind and its facts, and `event_sentences` words it for each reader.
"""

import re
from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, insert, select, update

from app import clock, language
from app.store.tables import events
from app.studies.event_sentences import SENTENCES, sentence

A_FILE = "a file"
# How the list of imports stores what was typed in from paper.
_PAPER = {
    "paper_form": re.compile(r"a paper form of (?P<day>\d{4}-\d\d-\d\d) (?P<time>\d\d:\d\d)"),
    "dated_totals": re.compile(r"paper totals of (?P<day>\d{4}-\d\d-\d\d)"),
    "totals": re.compile("paper totals"),
}


class Event(NamedTuple):
    made_at: datetime
    made_by: str
    text: str


def record(connection: Connection, study_id: int, who: str, kind: str, **facts: Any) -> None:
    """The fact `n` is the count that decides between singular and plural."""
    _insert(connection, study_id, who, **_stored(kind, facts))


def record_import(
    connection: Connection, study_id: int, who: str, kind: str, name: str, **facts: Any
) -> None:
    """`kind` is took_in or undid, and `name` is the import's stored name."""
    source, about = source_of(name)
    record(connection, study_id, who, f"{kind}_{source}", **facts, **about)


def note(connection: Connection, study_id: int, who: str, text: str) -> None:
    """A program's own text, which everyone reads as it is."""
    _insert(connection, study_id, who, text=text)


def events_of(connection: Connection, study_id: int, **instead: str) -> list[Event]:
    """`instead` takes the place of facts of the same name."""
    rows = connection.execute(
        select(events).where(events.c.study_id == study_id).order_by(events.c.id)
    )
    return [
        Event(
            row.made_at,
            row.made_by,
            sentence(row.kind, row.facts | instead) if row.kind in SENTENCES else row.text,
        )
        for row in rows
    ]


def names_a_file(import_name: str) -> bool:
    return source_of(import_name)[0] == "file"


def erase_file_names(connection: Connection, study_id: int, names: Collection[str]) -> None:
    """An event with facts loses any file's name. One that is only text loses these `names`."""
    for row in connection.execute(select(events).where(events.c.study_id == study_id)).all():
        erased: dict[str, Any] = {"text": row.text}
        if row.kind in ("took_in_file", "undid_file"):
            facts = {key: value for key, value in row.facts.items() if key != "name"}
            erased = _stored(row.kind.replace("_file", "_unnamed"), facts)
        elif row.kind is None:
            for name in sorted(names, key=len, reverse=True):
                for word in ("from", "of"):
                    named, unnamed = f" {word} {name}.", f" {word} {A_FILE}."
                    erased["text"] = erased["text"].replace(named, unnamed)
        if erased != {"text": row.text}:
            connection.execute(update(events).where(events.c.id == row.id).values(erased))


def source_of(name: str) -> tuple[str, dict[str, str]]:
    for source, pattern in _PAPER.items():
        if found := pattern.fullmatch(name):
            return source, found.groupdict()
    return ("unnamed", {}) if name == A_FILE else ("file", {"name": name})


def _stored(kind: str, facts: dict[str, Any]) -> dict[str, Any]:
    """The English is for whoever reads the database or a backup."""
    with language.speaking(language.ENGLISH):
        return {"kind": kind, "facts": facts, "text": sentence(kind, facts)}


def _insert(connection: Connection, study_id: int, who: str, **values: Any) -> None:
    connection.execute(
        insert(events).values(study_id=study_id, made_at=clock.now(), made_by=who, **values)
    )
