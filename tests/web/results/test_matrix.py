"""A cross-table's cached cells read as if each had been written on its own."""

import re

from hypothesis import given
from hypothesis import strategies as st

from app import language, words
from app.results.estimates import Estimate, Figure, Figures, Goal
from app.results.questions.tables import Row
from app.studies.model import Activity
from app.web import matrix
from app.web.rendering import templates

NUDGES = (0, 1e-16, 1e-12, 4e-10, 1e-9, 4e-9, 6e-9, 1e-7, 1e-3)
near_a_step = st.builds(
    lambda step, nudge, sign: min(1.0, max(0.0, step / 200 + sign * nudge)),
    st.integers(0, 200),
    st.sampled_from(NUDGES),
    st.sampled_from((-1, 1)),
)


def written(ends, label="08:00", n=10, gauged=False, unanswered=None):
    best = ends and Estimate(ends[1], ends[2], 0, 0, n, share=ends[0])
    figure = Figure(Activity(1, "A"), 0, None, 0.05, 0, 0, part=best)
    row = Row(label, Figures(n, 1, Goal(0.95, 0.05), [figure]), unanswered or 0)
    macros = templates.get_template("macros/answers.html").module
    lacking = unanswered is not None
    return matrix.body([row], [0], macros.cross_row, macros.cross_cell, gauged, lacking)


def read(html):
    return " ".join(re.sub("<[^>]*>", " ", html).split()).replace("&lt;", "<").replace("&gt;", ">")


@given(st.tuples(*[near_a_step] * 3), st.sampled_from(("en", "de")))
def test_a_cell_is_rounded_as_its_own_numbers_are(ends, code):
    with language.speaking(code):
        expected = f"08:00 10 {words.percent(ends[0], 0)} {words.limits(*ends[1:], 0)}"
        assert read(written(ends)).split() == expected.split()


def test_rows_that_differ_in_anything_are_not_mixed_up():
    ends = 0.3012, 0.2049, 0.4001
    assert read(written(ends)) == "08:00 10 30% 20% to 41%"
    assert read(written(ends, n=1200, unanswered=0)) == "08:00 1,200 30% 20% to 41% 0"
    assert "&lt;b&gt;" in written(ends, "<b>")
    assert read(written(None)) == "08:00 10 –"
    assert 'width="30.12%"' in written(ends, gauged=True)
    assert 'width="30.13%"' in written((0.3013, *ends[1:]), gauged=True)
