"""Screen, report, slides and workbook agree, as a reader of each would see them."""

import html
import io
import re
from decimal import ROUND_HALF_UP, Decimal
from typing import get_args

import openpyxl
import pptx
import pytest

from app import kinds

FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)?%?")


def plain(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", markup)).split())


def of_page(response):
    """Each reader gives the rows of its tables, and all of its text."""
    rows = re.findall(r"<tr\b.*?</tr>", response.text, re.DOTALL)
    cells = [re.findall(r"<t[hd]\b.*?</t[hd]>", row, re.DOTALL) for row in rows]
    return [list(map(plain, row)) for row in cells], plain(response.text)


def of_slides(response):
    rows, texts = [], []
    for slide in pptx.Presentation(io.BytesIO(response.content)).slides:
        for shape in slide.shapes:
            if getattr(shape, "has_table", False):
                rows += [[cell.text for cell in row.cells] for row in shape.table.rows]
            elif shape.has_text_frame:
                texts.append(shape.text_frame.text)
    return rows, " ".join(" ".join(texts).split())


def of_workbook(response):
    sheet = openpyxl.load_workbook(io.BytesIO(response.content), read_only=True).active
    rows = [list(map(displayed, row)) for row in sheet.iter_rows(max_col=6)]
    return rows, " ".join(row[0] for row in rows)


def displayed(cell):
    if not isinstance(cell.value, int | float):
        return cell.value or ""
    percent = "%" * cell.number_format.endswith("%")
    digits = cell.number_format.partition(".")[2].count("0")
    value = Decimal(f"{cell.value:.15g}") * (100 if percent else 1)
    return f"{value.quantize(Decimal(10) ** -digits, ROUND_HALF_UP):,}{percent}"


def figures(rows, name):
    """Those of each row of this name."""
    return [FIGURE.findall(" ".join(row[1:])) for row in rows if row and row[0] == name]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
@pytest.mark.parametrize("kind", get_args(kinds.KindName))
def test_screen_report_slides_and_workbook_show_the_same_figures(manager, kind):
    study = manager.study_at(manager.submit("/demo", kind=kind).headers["HX-Redirect"])
    # Or the figures could move with the clock, between one download and the next.
    study.set_status("completed")
    screen, on_screen = of_page(manager.get(study.url))
    priced, _text = of_page(manager.get(f"{study.url}/worth"))
    handed_over = {
        "report": of_page(manager.get(f"{study.url}/report")),
        "slides": of_slides(manager.get(f"{study.url}/report/slides.pptx")),
        "workbook": of_workbook(manager.get(f"{study.url}/workbook.xlsx")),
    }
    summary = study.summary()
    productive = re.search(r"Productive (\S+%) \d+% limits: (\S+ to \S+%)", on_screen)
    loss = re.search(r"The largest loss is “(.*?)”, at (\S+%) of the time \((.*?)\)", on_screen)
    for medium, (rows, text) in handed_over.items():
        for one in summary["activities"]:
            count, share, lower, upper, *_needed = figures(screen, one["name"])[0]
            assert count == f"{one['count']:,}"
            assert [count, share, lower, upper] in figures(rows, one["name"]), (medium, one["name"])
        assert all(part in text for part in (*productive.groups(), *loss.groups())), medium
        if kinds.of(kind).runs:
            continue
        # The workbook leaves out the share of the hours, and the limits of full-time equivalents.
        on_worth = figures(priced, loss[1])[0]
        worth = max(figures(rows, loss[1]), key=lambda row: len({*row} & {*on_worth}))
        assert len(worth) >= 4 and set(worth) <= set(on_worth), (medium, worth, on_worth)
