"""Sets of activities to start a study from. Each covers the whole day, with no overlap."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from app import kinds
from app.files.names import fold
from app.language import _, pgettext
from app.studies.activities import NewActivity
from app.studies.classes import CountsAs
from app.studies.model import SubjectsAre
from app.studies.questions.editing import NewChoice, NewQuestion


class StartingSet(NamedTuple):
    title: str
    activities: list[NewActivity]
    kind: kinds.KindName = "observe"
    questions: Sequence[NewQuestion] = ()
    subjects_are: SubjectsAre = "people"


def starting_sets() -> dict[str, StartingSet]:
    """In the reader's language. The keys are in URLs, and are the same for everyone."""
    return {
        "Manufacturing": StartingSet(pgettext("starting set", "Manufacturing"), _manufacturing()),
        "Construction": StartingSet(pgettext("starting set", "Construction"), _construction()),
        "Activity analysis": StartingSet(
            pgettext("starting set", "Construction activity analysis"), _activity_analysis()
        ),
        "Nursing": StartingSet(pgettext("starting set", "Nursing"), _nursing()),
        "Office": StartingSet(pgettext("starting set", "Office"), _office()),
        "Machine downtime": StartingSet(
            pgettext("starting set", "Machine downtime"),
            _machine_downtime(),
            subjects_are="machines",
        ),
        "Ward": StartingSet(
            pgettext("starting set", "Ward, by role and place"),
            _nursing(),
            questions=_ward_questions(),
        ),
        "Library or office": StartingSet(
            pgettext("starting set", "Library or office"), _library(), "count", _library_questions()
        ),
        # Whoever is away is not counted.
        "Building site": StartingSet(
            pgettext("starting set", "Building site, by trade"),
            _construction()[:-1],
            "count",
            _site_questions(),
        ),
        "Office work": StartingSet(
            pgettext("starting set", "Office work"), _office_work(), "self_report"
        ),
    }


def usual_classes() -> dict[str, CountsAs | None]:
    """What the sets' activities count as, by folded name."""
    listed = (one for own in starting_sets().values() for one in own.activities)
    return {fold(one.name): one.counts_as for one in listed}


def _group(group: str, counts_as: CountsAs, definitions: dict[str, str]) -> list[NewActivity]:
    return [
        NewActivity(name=name, group=group, definition=text, counts_as=counts_as)
        for name, text in definitions.items()
    ]


def _manufacturing() -> list[NewActivity]:
    return [
        *_group(
            pgettext("activity group", "Adds value"),
            "productive",
            {
                pgettext("activity", "Working on the product"): _(
                    "Assembling, machining or packing a part."
                )
            },
        ),
        *_group(
            pgettext("activity group", "Supports"),
            "supporting",
            {
                pgettext("activity", "Setting up"): _(
                    "Changing tools, fixtures or programs for the next job."
                ),
                pgettext("activity", "Inspecting"): _("Measuring, testing or recording quality."),
                pgettext("activity", "Moving material"): _("Carrying, loading or driving parts."),
            },
        ),
        *_group(
            pgettext("activity group", "Lost"),
            "lost",
            {
                pgettext("activity", "Waiting"): _(
                    "Ready to work, but held up by parts, a machine or a decision."
                ),
                pgettext("activity", "Searching"): _("Looking for tools, parts or information."),
                pgettext("activity", "Reworking"): _(
                    "Repairing or repeating work that was already done."
                ),
                pgettext("activity", "Away"): _("Not at the workplace, outside a planned break."),
            },
        ),
    ]


def _construction() -> list[NewActivity]:
    return [
        *_group(
            pgettext("activity group", "Direct"),
            "productive",
            {
                pgettext("activity", "Building"): _(
                    "Placing, fixing or finishing part of the works."
                )
            },
        ),
        *_group(
            pgettext("activity group", "Supporting"),
            "supporting",
            {
                pgettext("activity", "Preparing"): _("Measuring, cutting, mixing or setting out."),
                pgettext("activity", "Carrying"): _("Moving material or tools."),
                pgettext("activity", "Discussing the work"): _(
                    "Reading drawings, giving or taking instructions."
                ),
                pgettext("activity", "Clearing up"): _("Cleaning, or making the place safe."),
            },
        ),
        *_group(
            pgettext("activity group", "Lost"),
            "lost",
            {
                pgettext("activity", "Waiting"): _(
                    "Held up by material, equipment or another trade."
                ),
                pgettext("activity", "Walking"): _("Moving about with empty hands."),
                pgettext("activity", "Away"): _("Not on the site, outside a planned break."),
            },
        ),
    ]


def _activity_analysis() -> list[NewActivity]:
    """The seven categories that are usual on building sites, so that sites can be compared."""
    return [
        *_group(
            "",
            "productive",
            {
                pgettext("activity", "Direct work"): _(
                    "Hands or tools on the works, so that they grow."
                )
            },
        ),
        *_group(
            "",
            "supporting",
            {
                pgettext("activity", "Preparatory work"): _(
                    "Briefings, drawings, permits, setting out and clearing up."
                ),
                pgettext("activity", "Tools and equipment"): _(
                    "Fetching, setting up, adjusting or putting them away."
                ),
                pgettext("activity", "Material handling"): _(
                    "Bringing material to the place of work, or taking it away."
                ),
            },
        ),
        *_group(
            "",
            "lost",
            {
                pgettext("activity", "Waiting"): _(
                    "Held up by material, equipment or another trade."
                ),
                pgettext("activity", "Travel"): _("Walking or riding with empty hands."),
                pgettext("activity", "Personal"): _("Idle by choice, outside a planned break."),
            },
        ),
    ]


def _nursing() -> list[NewActivity]:
    return [
        *_group(
            pgettext("activity group", "Direct care"),
            "productive",
            {
                pgettext("activity", "Care at the bedside"): _(
                    "Assessing, treating, washing or moving a patient."
                ),
                pgettext("activity", "Giving medication"): _(
                    "Handing out or administering medicine."
                ),
                pgettext("activity", "Talking with patients"): _(
                    "Informing or comforting patients and families."
                ),
            },
        ),
        *_group(
            pgettext("activity group", "Indirect care"),
            "supporting",
            {
                pgettext("activity", "Documenting"): _("Reading or writing the patient's record."),
                pgettext("activity", "Preparing"): _("Getting medicine or equipment ready."),
                pgettext("activity", "Handover"): _("Discussing patients with other staff."),
            },
        ),
        *_group(
            pgettext("activity group", "Other"),
            "supporting",
            {
                pgettext("activity", "Ward duties"): _(
                    "Stock, cleaning, rosters and calls not about a patient."
                ),
            },
        ),
        *_group(
            pgettext("activity group", "Other"),
            "lost",
            {
                pgettext("activity", "Walking or searching"): _(
                    "On the way, or looking for someone or something."
                )
            },
        ),
        *_group(
            pgettext("activity group", "Other"),
            "supporting",
            {pgettext("activity", "Personal time"): _("Resting or eating.")},
        ),
    ]


def _office() -> list[NewActivity]:
    return [
        *_group(
            pgettext("activity group", "Core"),
            "productive",
            {
                pgettext("activity", "Case work"): _("Working on a file, order or document."),
                pgettext("activity", "With a customer"): _("In person, by phone or in writing."),
            },
        ),
        *_group(
            pgettext("activity group", "Supporting"),
            "supporting",
            {
                pgettext("activity", "Meeting"): _(
                    "Any planned or unplanned talk with colleagues about work."
                ),
                pgettext("activity", "Mail and admin"): _("Internal mail, filing, time sheets."),
            },
        ),
        *_group(
            pgettext("activity group", "Lost"),
            "lost",
            {
                pgettext("activity", "Correcting"): _(
                    "Fixing an error or chasing missing information."
                ),
                pgettext("activity", "Waiting"): _("Held up by a system or an approval."),
                pgettext("activity", "Away"): _("Not at the workplace, outside a planned break."),
            },
        ),
    ]


def _office_work() -> list[NewActivity]:
    """Whoever is away answers “I was not at work”, which is no activity."""
    other = {
        pgettext("activity", "Learning or teaching"): _(
            "A course, reading up, or showing a colleague how."
        ),
        pgettext("activity", "Short break"): _("A drink, a chat or a private matter."),
        pgettext("activity", "Other work"): _("Work that fits nothing else here."),
    }
    return [*_office()[:-1], *_group(pgettext("activity group", "Other"), "supporting", other)]


def _machine_downtime() -> list[NewActivity]:
    return [
        *_group(
            pgettext("activity group", "Up"),
            "productive",
            {pgettext("activity", "Running"): _("Making good parts.")},
        ),
        *_group(
            pgettext("activity group", "Planned stop"),
            "lost",
            {pgettext("activity", "Changeover"): _("Being set up for another product.")},
        ),
        *_group(
            pgettext("activity group", "Planned stop"),
            "supporting",
            {pgettext("activity", "Maintenance"): _("Planned service or cleaning.")},
        ),
        *_group(
            pgettext("activity group", "Planned stop"),
            "lost",
            {pgettext("activity", "No order"): _("Nothing is scheduled for it.")},
        ),
        *_group(
            pgettext("activity group", "Unplanned stop"),
            "lost",
            {
                pgettext("activity", "Breakdown"): _("Stopped by a fault, or under repair."),
                pgettext("activity", "No material"): _("Starved upstream or blocked downstream."),
                pgettext("activity", "No operator"): _("Ready, but nobody is there to run it."),
            },
        ),
    ]


def _library() -> list[NewActivity]:
    return [
        *_group(
            pgettext("activity group", "Working"),
            "productive",
            {
                pgettext("activity", "Reading or writing"): _("Mainly with a book or on paper."),
                pgettext("activity", "At a screen"): _("Mainly with a computer or tablet."),
                pgettext("activity", "Talking"): _("With others, in person or on a call."),
            },
        ),
        *_group(
            pgettext("activity group", "Other"),
            "lost",
            {
                pgettext("activity", "Looking for something"): _(
                    "At the shelves, a printer or a service desk."
                )
            },
        ),
        *_group(
            pgettext("activity group", "Other"),
            "supporting",
            {
                pgettext("activity", "Passing through"): _(
                    "On the way in, out or to another area."
                ),
                pgettext("activity", "Taking a break"): _("Resting, eating or passing the time."),
            },
        ),
    ]


def _question(name: str, choices: list[str], **rules: Any) -> NewQuestion:
    return NewQuestion(name=name, choices=[NewChoice(name=one) for one in choices], **rules)


def _ward_questions() -> list[NewQuestion]:
    return [
        _question(
            pgettext("question", "Role"),
            [
                pgettext("choice", "Registered nurse"),
                pgettext("choice", "Care assistant"),
                pgettext("choice", "Trainee"),
            ],
            asked="of_subject",
        ),
        _question(
            pgettext("question", "Place"),
            [
                pgettext("choice", "Patient's room"),
                pgettext("choice", "Nurses' station"),
                pgettext("choice", "Corridor"),
                pgettext("choice", "Store or utility room"),
                pgettext("choice", "Off the ward"),
            ],
        ),
    ]


def _library_questions() -> list[NewQuestion]:
    return [
        _question(
            pgettext("question", "Company"),
            [
                pgettext("choice", "Alone"),
                pgettext("choice", "With others"),
            ],
        ),
        _question(
            pgettext("question", "Using"),
            [
                pgettext("choice", "Laptop"),
                pgettext("choice", "Phone"),
                pgettext("choice", "Book or paper"),
            ],
            any_of=True,
        ),
    ]


def _site_questions() -> list[NewQuestion]:
    return [
        _question(
            pgettext("question", "Trade"),
            [
                pgettext("choice", "Bricklayer"),
                pgettext("choice", "Carpenter"),
                pgettext("choice", "Electrician"),
                pgettext("choice", "Plumber"),
                pgettext("choice", "Painter"),
                pgettext("choice", "Labourer"),
                pgettext("choice", "Another trade"),
            ],
            asked="until_changed",
            required=True,
        ),
    ]
