"""Released names that the project no longer uses."""

NAMES = {
    module: {name: "app.compat.uncalled"}
    for module, name in {
        "app.exchange.importing": "take_observations",
        "app.observations.recording": "status_when_taken",
        "app.observations.rounds": "last_closed_at",
        "app.results.anonymity.withheld_answers": "is_withheld",
        "app.results.before_after.comparison": "needed_after",
        "app.studies.starting_sets": "STARTING_SETS",
        "app.scheduling.working_time": "WEEKDAYS",
        "app.words": "near_day",
    }.items()
}
