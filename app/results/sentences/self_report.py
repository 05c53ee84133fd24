"""The sentences in which a self-report study differs from an observed one."""

from app import words
from app.language import _, ngettext
from app.results.anonymity.visible import visible
from app.results.self_report.response import Response
from app.scheduling.plan import SchedulePlan
from app.studies.model import Study


def withheld_facts(study: Study) -> dict[str, str]:
    """What a report says in place of facts that its readers must not have, or not yet."""
    found = {"seed": _("withheld until the study is completed")} if study.seed_is_secret else {}
    if not visible(study).subjects:
        found |= dict.fromkeys(("subjects", "old_subjects"), _("(name withheld)"))
    return found


def seed(study: Study, plan: SchedulePlan) -> str:
    return withheld_facts(study).get("seed", str(plan.seed))


def none(response: Response) -> str:
    return _("No answer is counted yet.") if response.answered else _("No answers yet.")


def met(n: int, response: Response) -> str:
    if response.too_low:
        return ngettext(
            "Target met, with %(count)s answer, but the response rate is only %(rate)s.",
            "Target met, with %(count)s answers, but the response rate is only %(rate)s.",
            n,
            rate=response.rate_in_words,
        )
    return ngettext("Target met, with %(count)s answer.", "Target met, with %(count)s answers.", n)


def so_far(n: int, expected: int) -> str:
    return ngettext(
        "%(seen)s of about %(count)s answer.",
        "%(seen)s of about %(count)s answers.",
        expected,
        seen=words.number(n),
    )


def method(study: Study, response: Response | None) -> list[str]:
    n, activities = study.totals.n, words.number(len(study.reported_activities))
    found = [
        ngettext(
            "Shares of time were estimated by activity sampling from %(count)s self-report of "
            "%(activities)s mutually exclusive activities.",
            "Shares of time were estimated by activity sampling from %(count)s self-reports of "
            "%(activities)s mutually exclusive activities.",
            n,
            activities=activities,
        ),
        _("The data are simulated.") if study.simulated else "",
        _("Self-reports rest on what people say, and no observer checked them."),
    ]
    if study.schedule and response and response.drawn:
        found += [
            _(
                "Each moment was drawn from all working minutes of all people on the roster with "
                "equal chance (seed %(seed)s).",
                seed=seed(study, study.schedule),
            ),
            _(
                "Moments drawn: %(drawn)s; invalid, because the person had left or was not at "
                "work: %(invalid)s; answered: %(answered)s; response rate: %(rate)s.",
                drawn=words.number(response.drawn),
                invalid=words.number(response.invalid),
                answered=words.number(response.answered),
                rate=response.rate_in_words,
            ),
            _("The shares leave out moments with no answer."),
        ]
        if response.undelivered:
            found.append(
                _(
                    "Unanswered because the mail was not delivered: %(moments)s.",
                    moments=words.number(response.undelivered),
                )
            )
        if n > response.answered:
            found.append(_("Answers that name no drawn moment are in the shares, not in the rate."))
    elif n:
        found.append(_("The moments were not drawn by Snapread, so no response rate is known."))
    return [one for one in found if one]
