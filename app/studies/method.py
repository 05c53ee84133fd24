"""How a study was run and worked out, in words that a report can quote."""

from app import words
from app.scheduling.working_time import WEEKDAYS, Shift, shift_label
from app.studies.model import Study
from app.studies.schedule import METHOD_NAMES
from app.studies.setup import describe_target


def facts(study: Study) -> list[tuple[str, str]]:
    found = [
        ("Study", study.title),
        ("Purpose", study.purpose),
        ("Data", "Simulated" if study.simulated else ""),
        ("Status", study.status.capitalize()),
        ("Observations", f"{study.totals.n:,}"),
        ("Target", describe_target(study)),
        ("Subjects", f"{len(study.subjects):,}" if study.subjects else ""),
        ("Privacy", "Anonymous: no activity is tied to a subject" if study.anonymous else ""),
        ("Time zone", study.timezone),
    ]
    if plan := study.schedule:
        drawn = f"{METHOD_NAMES[plan.method].capitalize()}, {plan.rounds_per_shift} rounds a shift"
        gap = f", at least {plan.min_gap_minutes:g} minutes apart" if plan.min_gap_minutes else ""
        found += [
            ("Schedule", drawn + gap),
            ("Days", f"{words.day(plan.first_day)} to {words.day(plan.last_day)}"),
            ("Days off", ", ".join(map(str, plan.days_off))),
            ("Working time", "; ".join(map(describe_shift, plan.shifts))),
            ("Seed", str(plan.seed)),
            ("Answer window", words.counted(study.window_minutes, "minute")),
        ]
    return [(name, value) for name, value in found if value]


def describe_shift(shift: Shift) -> str:
    days = ", ".join(WEEKDAYS[day - 1][:3] for day in sorted(set(shift.weekdays)))
    breaks = " and ".join(map(shift_label, shift.breaks))
    return f"{days} {shift_label(shift)}" + (f" less {breaks}" if breaks else "")


def paragraph(study: Study) -> str:
    totals, confidence = study.totals, words.exact_percent(study.confidence)
    kind = "simulated observation" if study.simulated else "observation"
    sentences = [
        f"Shares of time were estimated by activity sampling from {words.counted(totals.n, kind)} "
        f"of {len(study.reported_activities)} mutually exclusive activities."
    ]
    if plan := study.schedule:
        sentences.append(
            f"Rounds were scheduled by {METHOD_NAMES[plan.method]} sampling of working time "
            f"(seed {plan.seed}); missed rounds were not counted."
        )
    else:
        sentences.append("The moments of observation were not drawn by Snapread.")
    sentences.append(
        f"Limits are two-sided {confidence} Clopper-Pearson intervals (Clopper and Pearson 1934), "
        "and hold for each activity by itself."
    )
    if totals.clustered and totals.rounds > 1:
        sentences.append(
            f"Because the observations fell in {totals.rounds:,} rounds, the limits were adjusted "
            "for clustering by an effective sample size (Korn and Graubard 1998)."
        )
    sentences.append(
        "Precision was checked after every 50 observations against a target half-width of "
        f"{study.half_width * 100:g} percentage points, following Disney (2016)."
    )
    if any(one.target_kind != "study" for one in study.reported_activities):
        sentences.append("Some activities had a target of their own, or none.")
    if study.strict_confidence:
        strict = words.exact_percent(study.strict_confidence)
        sentences.append(f"To allow for stopping on the data, limits were computed at {strict}.")
    else:
        sentences.append("Stopping on the data lowers true coverage slightly.")
    return " ".join(sentences)
