"""Where a study stands, in a few sentences."""

from app import words
from app.studies.figures import Figures
from app.studies.summary import Summary


def sentences(summary: Summary, done_by: str = "") -> list[str]:
    """The first says how far along the study is."""
    figures = summary.figures
    if not figures.n:
        return ["No observations yet.", f"At most {figures.required_n:,} are needed."]
    so_far = words.counted(figures.n, "observation")
    if summary.target_met:
        return [f"Target met, with {so_far}.", *_least_certain(figures)]
    if figures.single_round:
        return [f"{so_far} in one round.", "Nothing can be said until there are more rounds."]
    when = f", done {done_by}" if done_by else ""
    if figures.remaining_n:
        start = f"{figures.n:,} of about {figures.required_n:,} observations."
        rest = f"{words.counted(summary.pages_to_go, 'more page')}{when}."
    else:
        start = f"{so_far}, which looks enough."
        rest = f"The verdict comes at the page's end, in {summary.observations_to_go} more{when}."
    return [start, rest, *_least_certain(figures)]


def worth(figures: Figures) -> str:
    """What clustering costs the activity that governs the study."""
    row = figures.governing
    if row is None or row.adjusted is None or row.adjusted.effective_n > 0.95 * figures.n:
        return ""
    size = max(1, round(row.adjusted.effective_n))
    about = round(size, min(0, 2 - len(str(size))))
    return (
        f"For “{row.activity.name}”, your {figures.n:,} observations are worth about "
        f"{words.counted(about, 'independent one')}."
    )


def _least_certain(figures: Figures) -> list[str]:
    """Judged against each activity's own target."""
    judged = [(row.best, row) for row in figures.rows if row.in_verdict and row.best]
    if not judged:
        return []
    best, row = max(judged, key=lambda pair: pair[0].half_width / pair[1].target)
    return [f"{row.activity.name} is the least certain, at {words.points(best.half_width)} points."]
