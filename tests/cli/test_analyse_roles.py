import json

import pytest
import typer

from app.cli import cli
from app.cli.analyse import flag_of
from app.exchange.preview import Opening
from app.files.mapping import Mapping
from app.web.data.import_fields import chosen
from app.web.forms import Fields
from tests.support.preview_page import PreviewPage

SHEET = "activity,count\nCut,41\nTie,27\nWait,19\nTotal,87\n"
# Waiting is as many as the two above it, and nothing says that it is their total.
UNCLEAR = "activity,count\nCut,12\nTie,18\nWaiting,30\nWalking,7\n"
# The first three play no part in a summary, and `--leave-out-column` gives the last.
NEVER_ASKED = {"observer_column", "note_column", "rating_column", "not_asked"}
FIELDS = sorted({*Mapping.model_fields, *Opening.model_fields} - NEVER_ASKED)


@pytest.fixture
def analyse(snapread, tmp_path):
    def run(text, *options):
        (tmp_path / "study.csv").write_text(text, encoding="utf-8")
        return snapread("analyse", tmp_path / "study.csv", *options)

    return run


def test_the_sentence_comes_first_and_keeps_out_of_json(analyse):
    sentence = "87 observations of 3 activities; 1 row of totals left out.\n"
    assert analyse(SHEET)[1].startswith(sentence)
    _, printed, notices = analyse(SHEET, "--json")
    assert json.loads(printed)["n"] == 87 and notices.startswith(sentence)


@pytest.mark.parametrize(
    ("flags", "sentence"),
    [
        (["--keep-row", 5], "174 observations of 4 activities."),
        (["--total-row", 2, "--total-row", 5], "46 observations of 2 activities; 2 rows of totals"),
        (["--leave-out-row", 5], "87 observations of 3 activities; 1 row left out."),
        (["--leave-out-row", 5, "--leave-out-column", "count"], "3 observations of 3 activities"),
    ],
)
def test_a_flag_gives_a_role(analyse, flags, sentence):
    assert analyse(SHEET, *flags)[1].startswith(sentence)


@pytest.mark.parametrize(
    "flags", [["--total-row", 9], ["--leave-out-row", 1], ["--total-row", 3, "--keep-row", 3]]
)
def test_a_role_that_a_row_cannot_take_is_refused(analyse, flags):
    status, printed, error = analyse(SHEET, *flags)
    assert (status, printed) == (1, "") and f"Row {flags[1]}" in error and flags[0] in error


def test_an_unclear_row_is_two_flags_and_two_buttons(analyse, calculator):
    status, _, error = analyse(UNCLEAR)
    assert status == 1 and "--total-row 4" in error and "--keep-row 4" in error
    for flag, button, n in (("--total-row", "is a total", 37), ("--keep-row", "is data", 67)):
        assert json.loads(analyse(UNCLEAR, flag, 4, "--json")[1])["n"] == n
        page = PreviewPage(calculator, UNCLEAR.encode())
        assert page.roles("row_role")[3] == "Please check"
        page.answer(button)
        assert page.imported().summary()["n"] == n


def test_every_field_that_a_question_can_name_has_a_flag():
    options = typer.main.get_command(cli).commands["analyse"].params
    flags = {flag for option in options for flag in option.opts}
    assert [field for field in FIELDS if flag_of(field) not in flags] == []


@pytest.mark.parametrize("field", FIELDS)
def test_every_field_that_a_question_can_name_has_a_control(field):
    """The page names a question's control after its field, and must hand the answer on."""
    answer = "=carry" if field == "blank_dates" else "=1"
    first = chosen(Fields([(field, answer)]))
    assert (field, answer) in first.carried()
    assert chosen(Fields(first.carried())) == first
