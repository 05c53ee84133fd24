"""Writes the study from a seed and reads it, answering each question as its author would."""

import unicodedata
from collections import Counter
from dataclasses import dataclass
from random import Random
from zoneinfo import ZoneInfo

from app.files.mapping import Mapping, Question
from app.files.observations import read_observations
from app.files.row_roles import RowQuestion
from app.files.tables.table import read_table
from tests.files.random_sheets import counts, looks
from tests.files.random_sheets.languages import any_language
from tests.files.random_sheets.remarks import add_remarks
from tests.files.random_sheets.saving import save
from tests.files.random_sheets.study import COUNTS, Remark, Sheet, Study, Total

LAYOUTS = [
    *(looks.rows, looks.subjects_across, looks.ticks, looks.groups_across),
    *(counts.counts, counts.strokes, counts.dated_counts, counts.days_across, counts.tallies),
]
_MOST_QUESTIONS = 8


@dataclass
class Written:
    sheet: Sheet
    content: bytes
    encoding: str
    counts: dict[str, int]


def write(layout, seed, study_counts=COUNTS) -> Written:
    random = Random(f"{layout.__name__} {seed}")
    study = Study(random, any_language(random), study_counts)
    sheet = layout(random, study)
    add_remarks(random, study, sheet)
    right = {_plain(name): count for name, count in study.counts.items()}
    return Written(sheet, *save(random, study, sheet), right)


def read(written: Written, asked: list[Question]) -> dict[str, int]:
    """The counts that the reader arrives at. Its questions are added to `asked`."""
    opening, mapping = {}, {}
    while True:
        try:
            table = read_table(written.content, **opening)
            reading = read_observations(table, Mapping(**mapping), ZoneInfo("UTC"))
            break
        except Question as question:
            asked.append(question)
            if len(asked) > _MOST_QUESTIONS:
                raise
            _answer(question, written, opening, mapping)
    return counts_of(reading)


def counts_of(reading) -> dict[str, int]:
    found = Counter()
    for row in reading.rows:
        found[row.activity] += row.count
    names = [_plain(name) for name, _group in reading.activities]
    assert len(set(names)) == len(names), f"Spellings were not merged: {reading.activities}"
    return {name: found[at] for at, name in enumerate(names)}


def _answer(question, written, opening, mapping):
    sheet, field = written.sheet, question.field
    offered = [value for value, _label in question.choices]
    if isinstance(question, RowQuestion):
        for number in question.rows:
            kind = type(sheet.lines[number - 1])
            role = {Total: "total_rows", Remark: "left_out_rows"}.get(kind, "kept_rows")
            mapping.setdefault(role, []).append(number)
    elif field == "encoding":
        text = written.content.decode(written.encoding)
        fitting = [name for name in offered if written.content.decode(name, "replace") == text]
        assert fitting, f"{written.encoding} is not among {offered}"
        opening[field] = fitting[0]
    elif field == "header_row":
        opening[field] = len(sheet.above) + 1
    elif field == "layout" or field.endswith(("_column", "_columns")):
        mapping[field] = sheet.truth.get(field, [] if field.endswith("s") else "")
    else:
        raise question


def _plain(name):
    return unicodedata.normalize("NFKC", name).casefold().strip(" .")
