"""What was counted in a file, in the one sentence that the preview and `analyse` share."""

from collections import Counter

from app import words
from app.files.observations import Reading
from app.language import ngettext
from app.results.self_report.delays import PROMPT_MINUTES


def sentence(reading: Reading) -> str:
    """Each clause stands by itself, so that it is translated whole."""
    rows = Counter(reading.row_roles.values())
    totals, others, columns = rows["total"], rows["left_out"], len(reading.total_columns)
    clauses = [_counted(reading.n, len(reading.activities))]
    if totals:
        clauses.append(
            ngettext(
                "%(count)s row of totals left out", "%(count)s rows of totals left out", totals
            )
        )
    if columns:
        clauses.append(
            ngettext(
                "%(count)s column of totals left out",
                "%(count)s columns of totals left out",
                columns,
            )
        )
    if others:
        clauses.append(
            ngettext("%(count)s other row left out", "%(count)s other rows left out", others)
            if totals
            else ngettext("%(count)s row left out", "%(count)s rows left out", others)
        )
    return "; ".join(clauses) + "."


def lateness(reading: Reading) -> list[str]:
    """A sentence for self-reports with delays, and none for any other file."""
    timed = [(row.delay, row.count) for row in reading.rows if row.delay is not None]
    if not timed:
        return []
    return [
        ngettext(
            "%(count)s answer came more than %(minutes)s minutes after the prompt.",
            "%(count)s answers came more than %(minutes)s minutes after the prompt.",
            sum(count for delay, count in timed if delay > 60 * PROMPT_MINUTES),
            minutes=PROMPT_MINUTES,
        )
    ]


def _counted(n: int, activities: int) -> str:
    if activities == 1:
        return ngettext(
            "%(count)s observation of 1 activity", "%(count)s observations of 1 activity", n
        )
    return ngettext(
        "%(count)s observation of %(activities)s activities",
        "%(count)s observations of %(activities)s activities",
        n,
        activities=words.number(activities),
    )
