"""Works out which columns hold the prompt and the answer's time."""

from collections.abc import Sequence
from typing import Any

from app import kinds
from app.files import own_exports, vocabulary
from app.files.cells.dates import read_time, split_moment
from app.files.column_profiles import Column
from app.files.mapping import single_columns
from app.files.tables.table import Table


def looks_like_self_reports(columns: Sequence[Column]) -> bool:
    return _prompt_and_answer(columns)[1] is not None


def guess_columns(table: Table, columns: Sequence[Column], fields: dict[str, Any]) -> None:
    """Takes the prompt's time, not the answer's, as the time of the observation in any study."""
    reported = kinds.of(fields["kind"]).moments
    if own_exports.is_observations(table):
        fields["answered_column"] = ""
        return
    taken = set(map(table.find, [*single_columns(fields), *(fields["left_out_columns"] or ())]))
    prompt, answer = (
        one if one and table.find(one.name) not in taken else None
        for one in _prompt_and_answer(columns)
    )
    if prompt and (reported or fields["date_column"] is fields["time_column"] is None):
        field = "date_column" if prompt.holds_dates else "time_column"
        fields[field] = prompt.name if fields[field] is None else fields[field]
    if not reported:
        fields["answered_column"] = ""
        return
    if fields["answered_column"] is None:
        fields["answered_column"] = answer.name if answer else ""
    # People who were asked at the same time were still drawn one by one.
    fields["round_columns"] = []


def _prompt_and_answer(columns: Sequence[Column]) -> tuple[Column | None, Column | None]:
    timed = [one for one in columns if one.holds_times or (one.holds_dates and one.mostly(_clock))]
    prompts = [
        one for one in timed if one.says(vocabulary.PROMPTED) and not one.says(vocabulary.ANSWERED)
    ]
    others = [one for one in timed if one not in prompts]
    answers = [one for one in others if one.says(vocabulary.ANSWERED)]
    if prompts and not answers:
        answers = [one for one in others if one.says(vocabulary.MAYBE_ANSWERED)]
    if len(answers) != 1 or len(timed) < 2:
        return None, None
    return prompts[0] if len(prompts) == 1 else None, answers[0]


def _clock(value: str) -> bool:
    return read_time(split_moment(value)[1]) is not None
