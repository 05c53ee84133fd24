"""Which columns are questions, and what each row answers."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from app.errors import Invalid
from app.files import limits, own_exports, vocabulary
from app.files.answers import spelling
from app.files.cells.values import BadCell, read_name
from app.files.mapping import single_columns
from app.files.messages import listing, quote
from app.files.names import fold, loose
from app.files.names.spellings import Spellings
from app.files.tables.table import Table
from app.language import _

# For each question of the file the names that were chosen, or None where it is unanswered.
Given = tuple[tuple[str, ...] | None, ...]

_NEEDED_OTHERWISE = vocabulary.ACTIVITY | vocabulary.DATE | vocabulary.TIME


class Known(NamedTuple):
    """A question of the study that the file is to go into. `offered` are not retired."""

    name: str
    any_of: bool
    choices: tuple[str, ...]
    offered: tuple[str, ...] = ()
    retired: bool = False


class Asked(NamedTuple):
    """A question of the file. `several` is whether some row has more than one choice."""

    column: str
    name: str
    any_of: bool
    choices: tuple[str, ...] = ()
    several: bool = False


def take_by_heading(table: Table, fields: dict[str, Any], known: Sequence[Known]) -> None:
    """Adds to a mapping's fields the columns that an export or the study names as questions."""
    one_of, any_of = (list(fields[name] or ()) for name in ("question_columns", "any_of_columns"))
    given = single_columns(fields)
    given += [*one_of, *any_of, *(fields["tally_columns"] or ()), *(fields["not_asked"] or ())]
    settled = {table.find(name) for name in given}
    in_study = {fold(one.name): one.any_of for one in known if not one.retired}
    own = own_exports.is_observations(table) or own_exports.is_summary(table)
    for at, column in enumerate(table.columns):
        is_any_of = spelling.from_heading(column)[1]
        if is_any_of is None and not own and vocabulary.key(column) not in _NEEDED_OTHERWISE:
            is_any_of = in_study.get(fold(column))
        if is_any_of is not None and at not in settled:
            (any_of if is_any_of else one_of).append(column)
    fields["question_columns"], fields["any_of_columns"] = one_of, any_of


class AnswerColumns:
    def __init__(
        self, table: Table, one_of: Sequence[str], any_of: Sequence[str], known: Sequence[Known]
    ) -> None:
        by_name = {fold(one.name): one for one in known}
        literal = own_exports.is_observations(table)
        self._columns = [
            _Column(at, column, column in any_of, by_name, literal)
            for at, column in enumerate(table.columns)
            if column in one_of or column in any_of
        ]
        if both := [column for column in one_of if column in any_of]:
            problem = _(
                "%(column)s is named both as one-of and as any-of. Choose one.",
                column=quote(both[0]),
            )
            raise Invalid(problem, "file")
        # Equal rows share one tuple.
        self._shared = lru_cache(maxsize=4096)(lambda given: given)

    def read(self, number: int, cells: list[str]) -> Given:
        if not self._columns:
            return ()
        given: Given = self._shared(tuple(one.read(number, cells) for one in self._columns))
        return given

    def settle(self) -> list[str]:
        """Chooses the spelling of each choice, and tells what was merged."""
        return [notice for one in self._columns for notice in one.settle()]

    @property
    def respells(self) -> bool:
        return any(one.respelled for one in self._columns)

    def respelled(self, given: Given) -> Given:
        pairs = zip(self._columns, given, strict=False)
        anew = (names and tuple(one.respelled.get(n, n) for n in names) for one, names in pairs)
        shared: Given = self._shared(tuple(anew))
        return shared

    def questions(self) -> list[Asked]:
        return [one.asked() for one in self._columns]

    def notices(self) -> list[str]:
        unused = [one.column for one in self._columns if not one.spellings and not one.known]
        if not unused:
            return []
        named = listing(unused, "or")
        return [_("No choice stands under %(columns)s, so no question is made.", columns=named)]


class _Column:
    def __init__(
        self, at: int, column: str, any_of: bool, known: dict[str, Known], literal: bool
    ) -> None:
        self._at, self.column, self._any_of, self._several = at, column, any_of, False
        name, said = spelling.from_heading(column)
        try:
            self._name = read_name(name)
        except BadCell as problem:
            raise Invalid(problem.about(quote(column)), "file") from None
        self.known = known.get(fold(name))
        # An export has put every doubtful name in quotation marks.
        whole = self.known.offered if self.known and said is None else ()
        self._whole = set(map(fold, whole))
        had = self.known.choices if self.known else ()
        self._spellings = Spellings(literal, had)
        self._had = {} if literal else {loose(one): one for one in had}
        self.spellings = self._spellings.names
        self.respelled: dict[str, str] = {}
        self._chosen = lru_cache(maxsize=4096)(self._choices)

    def settle(self) -> list[str]:
        first, notices = list(self.spellings), self._spellings.settle()
        for at, name in enumerate(self.spellings):
            if fold(name) not in map(fold, self.known.choices if self.known else ()):
                self.spellings[at] = self._had.get(loose(name), name)
        self.respelled = {a: b for a, b in zip(first, self.spellings, strict=True) if a != b}
        return notices

    def read(self, number: int, cells: list[str]) -> tuple[str, ...] | None:
        try:
            return self._chosen(cells[self._at])
        except BadCell as problem:
            raise problem.at(number, self.column, cells[self._at]) from None

    def asked(self) -> Asked:
        choices = _in_order(list(self.spellings))
        return Asked(self.column, self._name, self._any_of, choices, self._several)

    def _choices(self, cell: str) -> tuple[str, ...] | None:
        names = spelling.read(cell, self._any_of, self._whole)
        if names is None:
            return None
        chosen = tuple(dict.fromkeys(self.spellings[self._spellings.place(one)] for one in names))
        if len(self.spellings) > limits.MAX_CHOICES:
            raise too_many_choices(self.column)
        self._several |= len(chosen) > 1
        return chosen


def _in_order(names: list[str]) -> tuple[str, ...]:
    """As the file has them, but floors or age bands by their numbers.

    >>> _in_order(["15-24", "65+", "5-14"])
    ('5-14', '15-24', '65+')
    """
    numbers = {name: int(found[0]) for name in names if (found := re.match(r"[0-9]+", name))}
    return tuple(sorted(names, key=numbers.__getitem__) if len(numbers) == len(names) else names)


def narrowed(questions: Sequence[Asked], rows: Iterable[Given]) -> list[Asked]:
    """With only the choices that these rows use."""
    kept, distinct = [], set(rows) - {()}
    for at, one in enumerate(questions):
        answers = {given[at] or () for given in distinct}
        used = {name for answer in answers for name in answer}
        choices = tuple(name for name in one.choices if name in used)
        kept.append(one._replace(choices=choices, several=any(len(a) > 1 for a in answers)))
    return kept


def additions(questions: Sequence[Asked], known: Sequence[Known]) -> list[Asked]:
    """Each question with its new choices only, if it has any. Raises if they do not fit."""
    by_name, new = {fold(one.name): one for one in known}, []
    room = limits.MAX_QUESTIONS - sum(not one.retired for one in known)
    for one in questions:
        old = by_name.get(fold(one.name))
        had = set(map(fold, old.choices if old else ()))
        choices = tuple(name for name in one.choices if fold(name) not in had)
        room -= bool(choices and not old)
        if room < 0:
            raise too_many_questions(one.column)
        if len(had) + len(choices) > limits.MAX_CHOICES:
            raise too_many_choices(one.column)
        if old and one.several and not (old.any_of or old.retired):
            raise takes_only_one(one)
        if choices:
            new.append(one._replace(choices=choices))
    return new


def too_many_questions(column: str) -> Invalid:
    problem = _(
        "With %(column)s there would be more than %(most)s questions. Take fewer columns.",
        column=quote(column),
        most=limits.MAX_QUESTIONS,
    )
    return Invalid(problem, "file")


def too_many_choices(column: str) -> Invalid:
    problem = _(
        "With the answers under %(column)s, a question would have more than %(most)s choices. "
        "If a cell lists several, take the column as any-of. Otherwise merge some, or leave "
        "it out.",
        column=quote(column),
        most=limits.MAX_CHOICES,
    )
    return Invalid(problem, "file")


def takes_only_one(question: Asked) -> Invalid:
    problem = _(
        "Some rows have several choices under %(column)s, but the study's question takes only one.",
        column=quote(question.column),
    )
    return Invalid(problem, "file")
