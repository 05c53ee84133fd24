"""The invented sheets give what expected.csv says, in the import form and in `analyse` alike."""

import csv
import json
from pathlib import Path

import pytest

from tests.support.preview_page import PreviewPage

FOLDER = Path(__file__).parents[2] / "files" / "sheets"
with (FOLDER / "expected.csv").open(encoding="utf-8") as listed:
    EXPECTED = {row["file"]: row["right"] for row in csv.DictReader(listed)}
CAUSES = {"durations.csv": "durations", "start-stop-events.csv": "starts and stops"}


def counts_in(summary):
    return {one["name"]: one["count"] for one in summary["activities"]}


def test_every_sheet_is_listed():
    assert {file.name for file in FOLDER.iterdir()} == {*EXPECTED, "expected.csv"}


@pytest.mark.parametrize("name", [name for name in EXPECTED if name not in CAUSES])
def test_a_sheet_gives_its_counts(calculator, snapread, name):
    pairs = (pair.split("=") for pair in EXPECTED[name].split("; "))
    expected = {activity: int(count) for activity, count in pairs}
    page, flags = PreviewPage(calculator, (FOLDER / name).read_bytes(), name), []
    if name == "unused-count.csv" and page.part("sentence") is None:
        page.answer("with a count")
        flags = ["--layout", "counts"]
    sentence = page.text("sentence")
    assert sentence.startswith(f"{sum(expected.values())} observations of {len(expected)} activ")
    summary = page.imported().summary()
    assert counts_in(summary) == expected

    status, printed, notices = snapread("analyse", FOLDER / name, "--json", *flags)
    assert status == 0 and notices.startswith(sentence)
    analysed = json.loads(printed)
    assert counts_in(analysed) == expected
    # The adjusted limits agree only if both kept the same rounds.
    adjusted = [[one.get("adjusted") for one in both["activities"]] for both in (analysed, summary)]
    assert adjusted[0] == adjusted[1]


@pytest.mark.parametrize(("name", "cause"), CAUSES.items())
def test_a_log_is_refused_and_still_shown(calculator, snapread, name, cause):
    page = PreviewPage(calculator, (FOLDER / name).read_bytes(), name)
    assert cause in page.text("obstacle") and len(page.roles("row_role")) == 7
    assert "Nothing was imported" in page.send()["detail"]
    status, printed, error = snapread("analyse", FOLDER / name)
    assert (status, printed) == (1, "") and cause in error


def test_a_column_for_each_subject_keeps_its_subjects_and_rounds(calculator):
    page = PreviewPage(calculator, (FOLDER / "workers-across.csv").read_bytes())
    assert "3 subjects · 4 rounds" in page.text("account")
    rows = page.imported().rows()
    assert [len({row[key] for row in rows}) for key in ("subject", "round_id")] == [3, 4]
