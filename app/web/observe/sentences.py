"""What the Observe screen's scripts say. The page carries it, so that it is there offline.

`{name}` is a blank that the tablet fills in.
"""

from collections.abc import Callable
from functools import cache

from babel import Locale
from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from app import language
from app.language import _, ngettext, pgettext
from app.observations import reasons
from app.studies.model import Study

Sentences = dict[str, str | dict[str, str]]


def as_json(further: Sentences | None = None) -> Markup:
    return _compact(_sentences() | (further or {}))


def of_extras(study: Study) -> dict[str, Markup]:
    """By the name of each part of the screen that only some studies load."""
    used = {"count": (study.has.areas, _counting), "questions": (study.questions, _asking)}
    return {name: _compact(sentences()) for name, (wanted, sentences) in used.items() if wanted}


def _compact(sentences: Sentences) -> Markup:
    """With letters unescaped, to keep the page small in any alphabet."""
    return htmlsafe_json_dumps(sentences, ensure_ascii=False, separators=(",", ":"))


def _asking() -> Sentences:
    return {
        "lineOneOf": _("The tap is recorded. Touch one answer."),
        "lineAnyOf": _("Touch all that apply, then Done."),
        "lineAskDue": _("Another round is due. Answer this to go on."),
        "lineAskStale": _("This tap was a while ago. Answer only if you remember."),
        "lineAskWaiting": _("A question is waiting. Touch Start shift to answer it."),
        "lineKept": _("This answer goes with every tap from now on, until you change it."),
        "questionPlace": _("Question {place} of {count}"),
        "noneOfThese": _("None of these"),
        "notAnswered": pgettext("tablet", "Not answered"),
    }


def _counting() -> Sentences:
    return {
        "noSubject": _("Who is here?"),
        "lineCount": _("Tap once for each person here."),
        "lineCountBack": _("You went back. Tap to add people, or Undo the last one counted here."),
        "lineCountNothing": _("Nothing is recorded here. Count, or touch Nobody here or Skip."),
        "lineRetired": _("A retired area was left out of this round. Go on with the one named."),
        "lineCrowd": _("Crowd of {count}: tap what they are doing."),
        "people": by_count(lambda n: ngettext("{count} person", "{count} people", n)),
        "times": _("{count} × {what}"),
        "nobody": _("Nobody here"),
        "notCounted": pgettext("tablet", "Not counted"),
        "nextArea": _("Next area"),
        "finishCount": pgettext("tablet", "Finish"),
    }


def _sentences() -> Sentences:
    return {
        "lineLacking": _("Part of this screen has yet to load. That needs the network."),
        "lineConnecting": _("Fetching the study. The first time, this needs the network."),
        "lineNeverConnected": _(
            "The server is out of reach. Check the Wi-Fi: the first time needs it."
        ),
        "lineRevoked": _(
            "This device is no longer in the study. Its taps are kept: ask for a new QR code."
        ),
        "lineRemoved": _(
            "You were removed from the study. Your taps are held until a manager accepts them."
        ),
        "lineLeaving": _("Press Back again to leave. Your taps are kept, but the alarm stops."),
        "linePaused": _(
            "The study is paused. There is nothing to observe until the manager resumes it."
        ),
        "lineCompleted": _("The study is completed. You can close this page."),
        "lineCompletedUnsent": _(
            "The study is completed. Keep this page open until the last taps are sent."
        ),
        "lineStart": _("The alarm is off. Touch Start shift to turn it on."),
        "lineStartDue": _("A round is due now. Touch Start shift to observe it."),
        "lineStartUnderWay": _("A round is under way. Touch Start shift to go on with it."),
        "lineRate": _("The tap is recorded. Touch the pace that you saw."),
        "lineRateDue": _("Another round is due. Rate this pace to go on."),
        "lineRound": _("Look now, and tap what you see."),
        "lineRoundOffline": _("No network, but taps are kept. Look now, and tap what you see."),
        "lineRevising": _(
            "You went back. Tap the right activity, or Undo to keep the earlier tap."
        ),
        "lineReopened": _("The last round is open again. Tap what you see, or End round."),
        "lineRetired": _("A retired subject was left out of this round. Go on with the one named."),
        "lineAlsoDue": by_count(
            lambda n: ngettext(
                "Another round is due. Finish this one, and it follows.",
                "{count} more rounds are due. Finish this one, and they follow.",
                n,
            )
        ),
        "lineSilenced": _("The sound is off. Touch the screen to turn it on again."),
        "lineOldTaps": by_count(
            lambda n: ngettext(
                "Taps have waited {count} day. Connect to the server, or save them as a file.",
                "Taps have waited {count} days. Connect to the server, or save them as a file.",
                n,
            )
        ),
        "lineMissed": _("Not every round was observed. Touch the reason below."),
        "lineSoon": _("A round is about to start. Walk to where it begins."),
        "lineOffline": _("No network. Go on as usual: taps are kept and sent later."),
        "lineOfflineNoReload": _("No network. Go on as usual, but do not reload this page."),
        "lineResumed": _("Your shift goes on. Touch the screen to turn the alarm on again."),
        "lineClosing": _("This round is about to close. Your next tap keeps it open."),
        "lineLapsed": _("A round closed before it was finished."),
        "lineNewRound": _("The last round closed unfinished. This is a new one: look now."),
        "linePilot": by_count(
            lambda n: ngettext(
                "{count} tap went into the pilot, which was set aside. New rounds count.",
                "{count} taps went into the pilot, which was set aside. New rounds count.",
                n,
            )
        ),
        "lineWaiting": _("Waiting for the next round. Keep this page open for the alarm."),
        "lineUnscheduled": _("Nothing is due. Touch Observe now to make a round."),
        "notSaving": _("Not saving"),
        "saved": _("✓ Saved"),
        "savedOffline": _("✓ Saved, offline"),
        "waiting": by_count(lambda n: ngettext("{count} waiting", "{count} waiting", n)),
        "waitingOffline": by_count(
            lambda n: ngettext("{count} waiting, offline", "{count} waiting, offline", n)
        ),
        "refused": by_count(lambda n: ngettext("{count} refused", "{count} refused", n)),
        "progress": _("{n} of about {required} · {observer}"),
        "progressBeyond": _("{n} so far · {observer}"),
        "paused": pgettext("tablet", "Paused"),
        "completed": pgettext("tablet", "Completed"),
        "noRound": _("No round is scheduled."),
        "nextRound": _("Next round in"),
        "nextRoundSoon": _("Get ready: next round in"),
        "nextAt": _("At {time}"),
        "nextAtSubject": _("At {time}, starting with {subject}"),
        # Translators: it follows "Next round in".
        "days": by_count(lambda n: ngettext("{count} day", "{count} days", n)),
        "hoursAndMinutes": _("{hours} h {minutes} min"),
        "missed": by_count(
            lambda n: ngettext(
                "{count} round missed ({times}).", "{count} rounds missed ({times}).", n
            )
        ),
        "noSubject": _("What do you see?"),
        "place": _("{place} of {count}"),
        "then": _("then {subject}"),
        "unscheduled": pgettext("tablet", "Unscheduled"),
        "late": pgettext("tablet", "Late"),
        "begunInTime": _("Begun in time"),
        "lapsed": _("The round closed, since there was no tap after {time}."),
        "timeLeft": _("{time} left"),
        "otherGroup": pgettext("tablet", "Other"),
        "stripNow": pgettext("tablet", "Now"),
        "stripHidden": pgettext("tablet", "Done"),
        "skipped": pgettext("tablet", "Skipped"),
        "skippedBecause": _("Skipped ({reason})"),
        "got": _("{subject}: {what}"),
        "last": _("✓ {step}"),
        "lastNoted": _("✓ {step}, with a note"),
        "rated": _("{step}, pace {rating}"),
        "lastHidden": _("✓ Recorded"),
        "pace": pgettext("tablet", "Pace"),
        "paceOf": _("Pace of {step}"),
        "note": pgettext("tablet", "Note"),
        "noteUnfinished": _("Note…"),
        "noteOn": _("Note on {step}"),
        "noteKept": _("If you close this, what you typed is kept."),
        "noteDue": _("A round is due. Save or close this note."),
        "reason": pgettext("tablet", "Reason"),
        "noDefinition": _("No definition was given."),
        "outboxEmpty": _("Nothing is waiting. The server has every tap."),
        "outboxUnknown": _(
            "This device’s storage does not answer, so what is waiting is not known. Reload."
        ),
        "outboxWaiting": _(
            "Waiting on this device: {count}. "
            "They are sent by themselves when the server is in reach."
        ),
        "refusal": _("{what}: {reason}"),
        "kinds": {
            "tap": _("A tap"),
            "visit": _("A skip"),
            "empty": _("Nobody here"),
            "answer": _("An answer"),
            "undo": _("An undo"),
            "detail": _("A note, pace or reason"),
            "miss": _("A missed round"),
        },
        "confirmRemoveRefused": _("Remove the refused entries from this device for good?"),
        "skipReasons": {one: reasons.shown(one) for one in reasons.FOR_SKIPS},
    }


def by_count(form: Callable[[int], str]) -> dict[str, str]:
    """A sentence's forms, under the names that a browser's `Intl.PluralRules` gives them."""
    return {name: form(count) for name, count in _example_counts(language.locale()).items()}


@cache
def _example_counts(locale: Locale) -> dict[str, int]:
    examples: dict[str, int] = {}
    # Zero is last, since catalogues disagree on whether it is a singular.
    for count in (*range(1, 200), 0):
        examples.setdefault(locale.plural_form(count), count)
    return {"other": 5} | examples
