"""A report's composition for a copy of its study, in which everything has another id."""

import re
from typing import Any

from sqlalchemy import Connection

from app.studies.model import Study
from app.studies.report import composition, logo

# Dates would match nothing in the copy.
_DROPPED_OPTIONS = ("first_day", "last_day")


def copy_report(connection: Connection, study: Study, twin: Study) -> None:
    """The conclusions and comparisons stay behind: they speak of the first study's figures."""
    if found := logo.of(connection, study):
        logo.keep(connection, twin, found)
    if not study.report:
        return
    own, ids, entries = composition.of(study), _NewIds(study, twin), {}
    for entry in own.entries:
        given = {key: one for key, one in entry.options.items() if key not in _DROPPED_OPTIONS}
        if entry.kind == "comparison" or (entry.options and not given):
            continue
        try:
            copied = entry.model_copy(update={"options": ids.of_options(given)})
        except KeyError:
            # It rests on something that is retired, and so was not copied.
            continue
        entries[copied.key] = copied
    composition.keep(
        connection, twin, client=own.client, author=own.author, entries=list(entries.values())
    )


class _NewIds:
    """Matched by name, which a copy keeps."""

    def __init__(self, study: Study, twin: Study) -> None:
        self._study = study
        self._activities = _by_name(study.activities, twin.activities)
        self._subjects = _by_name(study.subjects, twin.subjects)
        self._questions = _by_name(study.questions, twin.questions)
        copies = {one.id: one for one in twin.questions}
        self._choices: dict[int, int] = {}
        for one in study.questions:
            if one.id in self._questions:
                self._choices |= _by_name(one.choices, copies[self._questions[one.id]].choices)

    def of_options(self, options: dict[str, Any]) -> dict[str, Any]:
        return {name: self._of(name, value) for name, value in options.items()}

    def _of(self, name: str, value: Any) -> Any:
        match name:
            case "activity":
                return self._activity(value)
            case "activities" | "work" | "allowed":
                return list(map(self._activity, value))
            case "cuts":
                return [[self._activity(key), cut] for key, cut in value]
            case "subject":
                return self._subjects[value]
            case "question" | "by_question":
                return str(self._questions[int(value)])
            case "choices":
                return list(map(self._choice, value))
            case "what" if value.startswith("choice:"):
                return f"choice:{self._choice(value.removeprefix('choice:'))}"
            case "what" if value.startswith(("activities:", "group-of:")):
                return re.sub(r"\d+", lambda key: str(self._activity(int(key[0]))), value)
        return value

    def _activity(self, key: int) -> int:
        return self._activities[self._study.activity_for(key)]

    def _choice(self, text: str) -> str:
        """A choice's id, or a question's id beside a word such as "unanswered"."""
        ids = self._choices if text.isdecimal() else self._questions
        return re.sub(r"\d+", lambda key: str(ids[int(key[0])]), text)


def _by_name(originals: Any, copies: Any) -> dict[int, int]:
    ids = {one.name: one.id for one in copies}
    return {one.id: ids[one.name] for one in originals if one.name in ids}
