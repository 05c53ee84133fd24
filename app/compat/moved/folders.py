"""Modules that were grouped into folders by topic."""

MODULES = {
    "app.results.person_hours": "app.results.hours.person_hours",
    "app.results.standard_time": "app.results.hours.standard_time",
    "app.results.comparison": "app.results.before_after.comparison",
    "app.results.follow_up": "app.results.before_after.follow_up",
    "app.studies.round_sums": "app.studies.sums.round_sums",
    "app.studies.week_sums": "app.studies.sums.week_sums",
    "app.studies.head_sums": "app.studies.sums.head_sums",
}
