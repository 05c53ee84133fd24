"""The report as Chromium prints it, read back with poppler."""

import shutil
import subprocess

import pytest

from tests.support.availability import unavailable
from tests.support.site import ApiStudy


def pages_of(pdf):
    """Each page's lines, from top to bottom."""
    if not shutil.which("pdftotext"):
        unavailable("pdftotext was not found. Install poppler-utils.")
    text = subprocess.check_output(["pdftotext", "-layout", "-", "-"], input=pdf).decode()
    return [
        [" ".join(line.split()) for line in page.splitlines() if line.strip()]
        for page in text.split("\f")[:-1]
    ]


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_page_one_stands_alone_and_no_page_ends_in_a_heading(laptop, http, paper):
    kinds = ["productive", "supporting", "lost", "lost"] * 10
    activities = [
        {"name": f"Job {at}, which is done at the far end of the hall", "counts_as": kind}
        for at, kind in enumerate(kinds)
    ]
    study = ApiStudy(http, activities, weekly_hours=400, hourly_rate=30)
    study.record(**{one["name"]: 5 + at for at, one in enumerate(activities)})
    laptop.goto(f"{study.url}/report")
    headings = laptop.locator(".report :is(h2, h3, .eyebrow)").all_inner_texts()
    pages = pages_of(laptop.pdf(format=paper))
    assert len(pages) > 4 and "How sure is this?" in pages[0]
    for number, lines in enumerate(pages, 1):
        assert lines[-1] == f"Page {number} of {len(pages)}"
        assert lines[-2] not in headings
        assert number == 1 or lines[0] == "Line 1 · Interim"
