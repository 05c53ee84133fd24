"""The questions and choices that a file brings to a study, and that go with its undoing."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from sqlalchemy import Connection, select, update

from app.files import limits
from app.files.answers import columns
from app.files.answers.columns import Asked, Given, Known
from app.files.names import fold
from app.store.tables import choices, imports, questions
from app.studies.model import Study
from app.studies.questions import editing
from app.studies.questions.model import Question, decode, encode

_UNDONE = select(imports.c.id).where(imports.c.undone_at.is_not(None))


def known_to(study: Study | None) -> list[Known]:
    return [
        Known(
            one.name,
            one.any_of,
            tuple(one.choice_names.values()),
            tuple(choice.name for choice in one.active_choices),
            one.retired,
        )
        for one in (study.questions if study else ())
    ]


def add(connection: Connection, study: Study, asked: Sequence[Asked], import_id: int) -> None:
    for one in columns.additions(asked, known_to(study)):
        if old := _named(study, one):
            editing.add_choices(connection, study, old, one.choices, import_id)
        else:
            offered = [editing.NewChoice(name=name) for name in one.choices]
            new = editing.NewQuestion(name=one.name, choices=offered, any_of=one.any_of)
            editing.add_questions(connection, study, [new], import_id)


def encoder(study: Study, asked: Sequence[Asked]) -> Callable[[Given], str | None]:
    """`study` has all the file's choices."""
    found = [_named(study, one) for one in asked]
    ids = [_choice_ids(question) if question else {} for question in found]

    @lru_cache(maxsize=4096)
    def stored(given: Given) -> str | None:
        return encode(
            {
                question.id: [by_name[fold(name)] for name in names]
                for question, by_name, names in zip(found, ids, given, strict=True)
                if question and names is not None
            }
        )

    return stored


def bring_back(connection: Connection, study: Study, asked: Sequence[Asked]) -> None:
    """What the undoing of an import retired returns with the next one, as any-of if need be."""
    room = limits.MAX_QUESTIONS - len(study.active_questions)
    for one in asked:
        if not one.choices or (question := _named(study, one)) is None:
            continue
        if question.retired:
            chosen = questions.c.id == question.id, questions.c.import_id.in_(_UNDONE)
            values = {"retired": False, "any_of": question.any_of or one.any_of}
            back = connection.execute(update(questions).where(*chosen).values(values)).rowcount
            if (room := room - back) < 0:
                raise columns.too_many_questions(one.column)
            if one.several and not (back or question.any_of):
                raise columns.takes_only_one(one)
        ids = _choice_ids(question)
        used = choices.c.id.in_([ids[fold(name)] for name in one.choices])
        undone = choices.c.import_id.in_(_UNDONE)
        connection.execute(update(choices).where(used, undone).values(retired=False))


def retire_unused(
    connection: Connection, study: Study, import_id: int, in_use: Iterable[str | None]
) -> None:
    """`in_use` are the stored answers of the study's other observations."""
    answered, chosen = set[int](), set[int]()
    for stored in {*in_use, *(subject.answers for subject in study.subjects)}:
        answered.update(answers := decode(stored))
        chosen.update(*answers.values())
    for table, ids in ((questions, answered), (choices, chosen)):
        brought = table.c.study_id == study.id, table.c.import_id == import_id
        connection.execute(
            update(table).where(*brought, table.c.id.not_in(ids)).values(retired=True)
        )


def _named(study: Study, asked: Asked) -> Question | None:
    return next((one for one in study.questions if fold(one.name) == fold(asked.name)), None)


def _choice_ids(question: Question) -> dict[str, int]:
    return {fold(choice.name): choice.id for choice in question.choices}
