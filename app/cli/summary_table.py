"""A summary as a table for the terminal."""

from rich import box
from rich.console import Console
from rich.table import Column, Table

from app import words
from app.exchange.analysed_questions import Answered
from app.results.estimates import Estimate, Figure, Figures
from app.results.limits import if_bounded
from app.results.progress import Summary
from app.results.runs.wording import why_no_limits
from app.results.sentences import headline
from app.stats.head_count import MIN_ROUNDS
from app.stats.typical_week import MIN_DAYS
from app.studies.sums.head_sums import HeadSums


def print_summary(summary: Summary) -> None:
    figures = summary.figures
    console = Console(markup=False, emoji=False, highlight=False)
    if figures.goal.by_run:
        console.print(_by_run(figures))
        console.print(why_no_limits(figures.rounds) or "Each run is taken as one cluster.")
        return
    console.print(_shares(figures))
    # A table of their own, so that every figure stays whole in 80 columns.
    if figures.n and (figures.rounds < figures.n or figures.week.ready):
        console.print(_wider_limits(figures))
    sentences = [*headline.sentences(summary), headline.worth(figures), *_rule(figures)]
    console.print(" ".join(filter(None, sentences)))
    if summary.heads:
        console.print(_head_count(summary.heads, figures.goal.confidence))


def print_question(found: Answered) -> None:
    figures, question = found.figures, found.question
    confidence = words.exact_percent(figures.goal.confidence)
    clustered, week = figures.rounds < figures.n, figures.basis == "typical"
    limits = "Cautious limits" if clustered else f"{confidence} limits"
    table = _table(["Count", "Share", limits, *["Typical week", "Its limits"] * week], "Choice")
    for row in figures.rows:
        cells = [words.percent(row.share), _limits(row.cautious if clustered else row.plain)]
        if week and row.typical:
            cells += [words.percent(row.typical.share), _limits(row.typical)]
        table.add_row(row.activity.name, f"{row.count:,}", *cells)
    console = Console(markup=False, emoji=False, highlight=False)
    console.print(
        f"\n{question.name} ({'any-of' if question.any_of else 'one-of'}): {figures.n:,} answered, "
        f"{found.none_of_these:,} of them with none of these; {found.unanswered:,} unanswered."
    )
    console.print(table)


def _head_count(sums: HeadSums, confidence: float) -> str:
    found = sums.estimate(confidence)
    if found is None:
        return "There is no head count without rounds."
    limits = f"limits need {MIN_ROUNDS} rounds"
    if found.lower is not None:
        limits = f"{words.exact_percent(confidence)} limits {found.lower:.2f} to {found.upper:.2f}"
    return (
        f"\nHead count: {words.number(found.mean, 2)} ({limits}), at most {sums.most:,}.\n"
        f"People: {sums.people:,}. Visits: {sums.visits:,}. Empty visits: {sums.sizes[0]:,}."
    )


def _shares(figures: Figures) -> Table:
    confidence = words.exact_percent(figures.goal.confidence)
    adjusted = ["Adjusted limits"] * figures.adjusted
    table = _table(["Count", "Share", f"{confidence} limits", *adjusted, "Required n"])
    for row in figures.rows:
        limits = [_limits(one) for one in (row.plain, row.adjusted) if one] or ["–"]
        share, needed = words.percent(row.share), f"{_required_n(row, figures):,}"
        table.add_row(row.activity.name, f"{row.count:,}", share, *limits, needed)
    return table


def _by_run(figures: Figures) -> Table:
    table = _table(["Count", "Share", f"{words.exact_percent(figures.goal.confidence)} limits"])
    for row in figures.rows:
        cells = f"{row.count:,}", words.percent(row.share), _limits(if_bounded(row.best))
        table.add_row(row.activity.name, *cells)
    return table


def _required_n(row: Figure, figures: Figures) -> int:
    if figures.goal.verdict_on == "adjusted":
        return row.adjusted.required_n if row.adjusted else row.required_n
    return row.expected_n


def _wider_limits(figures: Figures) -> Table:
    week = ["Typical week", "Its limits", "Required days"] if figures.week.ready else []
    table = _table(["Cautious limits", *week])
    for row in figures.rows:
        cells = [_limits(row.cautious)]
        if typical := row.typical:
            cells += [words.percent(typical.share), _limits(typical), f"{typical.required_days:,}"]
        table.add_row(row.activity.name, *cells)
    return table


def _rule(figures: Figures) -> list[str]:
    if figures.basis == "typical":
        return [f"The verdict is for a typical week, from {figures.week.days:,} days."]
    if figures.goal.verdict_on == "typical":
        hint = [] if figures.week.days else ["Name the days with --day-column or --date-column."]
        return [f"A typical week needs {MIN_DAYS} whole days.", *hint]
    if figures.rounds == figures.n:
        return ["The verdict is for the days observed."]
    return [f"The verdict is for the days observed, by the {figures.goal.verdict_on} limits."]


def _table(headings: list[str], first: str = "Activity") -> Table:
    numbers = (Column(heading, justify="right", no_wrap=True) for heading in headings)
    return Table(Column(first, overflow="fold"), *numbers, box=box.SIMPLE_HEAD)


def _limits(estimate: Estimate | None) -> str:
    return words.limits(estimate.lower, estimate.upper) if estimate else "–"
