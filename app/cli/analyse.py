"""Summarise a file, with no server and no database."""

import atexit
import gc
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from app import kinds
from app.errors import Invalid, SnapreadError
from app.fields import parse

_FLAG_OF_FIELD = {
    "round_columns": "round_column",
    "tally_columns": "tally_column",
    "question_columns": "question_column",
    "any_of_columns": "any_of_column",
    "left_out_columns": "leave_out_column",
    "total_rows": "total_row",
    "kept_rows": "keep_row",
    "left_out_rows": "leave_out_row",
    "kind": "count_study",
}


def _option(text: str) -> Any:
    return typer.Option(help=text, show_default=False)


def analyse(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, XLSX, XLS or ODS.")],
    activity_column: Annotated[str | None, _option("The column that names the activity.")] = None,
    round_column: Annotated[list[str] | None, _option("Tells rounds apart. Repeatable.")] = None,
    tallies: Annotated[bool, typer.Option("--tallies", help="A column per activity.")] = False,
    confidence: Annotated[float, typer.Option(help="A fraction.")] = 0.95,
    half_width: Annotated[float, typer.Option(help="The target, a fraction.")] = 0.05,
    as_json: Annotated[bool, typer.Option("--json", help="Print the API's summary.")] = False,
    layout: Annotated[str | None, _option("Such as rows, counts, tallies or out_of.")] = None,
    tally_column: Annotated[list[str] | None, _option("A column of data. Repeatable.")] = None,
    count_column: Annotated[str | None, _option("The column of counts.")] = None,
    total_column: Annotated[str | None, _option("What the counts are out of.")] = None,
    group_column: Annotated[str | None, _option('The activity\'s group; "" for none.')] = None,
    date_column: Annotated[str | None, _option('Dates, or dates and times; "" for none.')] = None,
    time_column: Annotated[str | None, _option('Times of day; "" for none.')] = None,
    date_order: Annotated[str | None, _option("dmy or mdy.")] = None,
    bad_dates: Annotated[str | None, _option("skip_rows or drop_dates.")] = None,
    timezone: Annotated[str, typer.Option(help="For times without a zone.")] = "UTC",
    sheet: Annotated[str | None, _option("A workbook's sheet; '*' for all like ones.")] = None,
    encoding: Annotated[str | None, _option("Such as cp1250.")] = None,
    header_row: Annotated[int | None, _option("From 1; 0 for no header.")] = None,
    day_column: Annotated[str | None, _option("Names the days, if there are no dates.")] = None,
    verdict_on: Annotated[str, typer.Option(help="adjusted, cautious or typical.")] = "adjusted",
    question_column: Annotated[list[str] | None, _option("One-of questions' columns.")] = None,
    any_of_column: Annotated[list[str] | None, _option("Any-of questions' columns.")] = None,
    count_study: Annotated[bool, typer.Option("--count-study", help="It counts people.")] = False,
    area_column: Annotated[str | None, _option('The area of a count; "" for none.')] = None,
    subject_column: Annotated[str | None, _option('Who was seen; "" for none.')] = None,
    rest_name: Annotated[str | None, _option("What is left of a count's total.")] = None,
    total_row: Annotated[list[int] | None, _option("A row of totals. Repeatable.")] = None,
    keep_row: Annotated[list[int] | None, _option("A row that is data. Repeatable.")] = None,
    leave_out_row: Annotated[list[int] | None, _option("A row to pass over. Repeatable.")] = None,
    leave_out_column: Annotated[list[str] | None, _option("The same for a column.")] = None,
    time_notation: Annotated[str | None, _option("Of 8.25: clock, hours or days.")] = None,
    blank_dates: Annotated[str | None, _option("carry (the date above) or leave.")] = None,
    answered_column: Annotated[str | None, _option("When a self-report was answered.")] = None,
    bad_delays: Annotated[str | None, _option("skip_rows or drop_delays.")] = None,
    future_dates: Annotated[str | None, _option("keep, skip_rows or drop_dates.")] = None,
    read_as: Annotated[list[str] | None, _option("The answer to a doubt. Repeatable.")] = None,
) -> None:
    """Shares, limits and required n from a file of observations."""
    _collect_seldom()
    from app.cli.summary_table import print_question, print_summary
    from app.exchange import analysed_questions, analysis, count_sentence
    from app.exchange.preview import Opening
    from app.files import own_exports
    from app.files.limits import MAX_BYTES
    from app.files.mapping import Mapping
    from app.files.observations import read_observations
    from app.files.resolver import without_details
    from app.files.tables.table import read_table
    from app.results import shared_times
    from app.results.estimates import Goal
    from app.scheduling.working_time import zone
    from app.studies.setup import Precision

    columns = {
        "layout": "tallies" if tallies else layout,
        "activity_column": activity_column,
        "round_columns": round_column and [name for name in round_column if name],
        "tally_columns": tally_column,
        "count_column": count_column,
        "total_column": total_column,
        "group_column": group_column,
        "date_column": date_column,
        "time_column": time_column,
        "date_order": date_order,
        "bad_dates": bad_dates,
        "time_notation": time_notation,
        "day_column": day_column,
        "question_columns": question_column,
        "any_of_columns": any_of_column,
        "subject_column": subject_column if area_column is None else area_column,
        "rest_name": rest_name,
        "total_rows": total_row,
        "kept_rows": keep_row,
        "left_out_rows": leave_out_row,
        "left_out_columns": leave_out_column,
        "not_asked": leave_out_column,
        "answered_column": answered_column,
        "bad_delays": bad_delays,
        "future_dates": future_dates,
        "read_as": read_as,
    }
    with file.open("rb") as source:
        content = source.read(MAX_BYTES + 1)
    try:
        goal = parse(Precision, {"confidence": confidence, "half_width": half_width})
        rule = parse(analysis.Rule, {"verdict_on": verdict_on}).verdict_on
        mapping, tz = parse(Mapping, columns), zone(timezone)
        blanks = parse(Opening, {"blank_dates": blank_dates}).blank_dates
        table = read_table(
            content,
            sheet=sheet,
            encoding=encoding,
            header_row=header_row,
            blank_dates=blanks,
            by_column=True,
        )
        counts_heads = count_study or area_column is not None or own_exports.is_count(table)
        mapping = without_details(table, mapping)
        if counts_heads and answered_column:
            raise Invalid("A count of people has no answers. Leave out --answered-column.")
        kind = {"kind": "count" if counts_heads else "self_report" if answered_column else None}
        if (exported := kinds.of(own_exports.kind_of(table))).runs:
            kind = {"kind": exported.name}
        reading = read_observations(table, mapping.model_copy(update=kind), tz)
        _check_rows(mapping.total_rows, reading.row_roles, "total", "total_rows")
        _check_rows(mapping.left_out_rows, reading.row_roles, "left_out", "left_out_rows")
    except SnapreadError as error:
        raise _naming_the_flag(error) from None
    said = " ".join([count_sentence.sentence(reading), *count_sentence.lateness(reading)])
    print(said, file=sys.stderr if as_json else sys.stdout, flush=True)
    warning = shared_times.warning_for(reading.at_each_time, shared_times.ON_COMMAND_LINE)
    for notice in filter(None, [*reading.notices, warning]):
        print(notice, file=sys.stderr)
    aim = Goal(goal.confidence, goal.half_width, 0, rule)
    if exported.runs:
        aim = replace(aim, verdict_on="adjusted", by_run=True)
    summary = analysis.analyse(reading, aim, tz)
    if not counts_heads:
        summary = replace(summary, heads=analysis.heads_if_counted(table, mapping, tz))
    questions = analysed_questions.analyse(reading, aim, tz)
    if as_json:
        print(analysed_questions.as_json(summary, questions))
    else:
        print_summary(summary)
        for one in questions:
            print_question(one)


def _collect_seldom() -> None:
    """Modules and rows live until the command ends, so searching them for garbage is lost time."""
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)


def _check_rows(rows: list[int] | None, roles: dict[int, Any], role: str, field: str) -> None:
    """A mistyped number would otherwise leave the row that was meant among the data."""
    for row in rows or ():
        if roles.get(row) != role:
            problem = f"Row {row} is not one of the table's rows, or was given another role too."
            raise Invalid(problem, field)


def flag_of(field: str) -> str | None:
    name = _FLAG_OF_FIELD.get(field, field)
    known = name != "file" and name in analyse.__annotations__
    return "--" + name.replace("_", "-") if known else None


def _naming_the_flag(error: SnapreadError) -> SnapreadError:
    from app.files.messages import Question
    from app.files.row_roles import RowQuestion

    if isinstance(error, RowQuestion):
        total, keep = (
            " ".join(f"{flag_of(field)} {row}" for row in error.rows)
            for field in ("total_rows", "kept_rows")
        )
        return Invalid(f"{error.message} Use {total} for totals, or {keep} for data.")
    flag = flag_of(error.field or "")
    choices = dict(error.choices) if isinstance(error, Question) else {}
    if (error.field == "read_as" and choices) or (flag == "--layout" and len(choices) == 1):
        answers = (f"\n  {flag} {value}: {label}" for value, label in choices.items())
        return Invalid(error.message + "".join(answers))
    also = " or --tallies" if flag == "--layout" and "tallies" in choices else ""
    of_columns = (error.field or "").endswith(("_column", "_columns"))
    shown = "".join(f"\n  {label}" for name, label in list(choices.items())[:40] if name)
    return Invalid(f"{error.message} Use {flag}{also}.{shown * of_columns}") if flag else error
