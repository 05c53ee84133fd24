"""What the Observe screen of a crew study offers and says, beyond that of other studies."""

from app.language import _, ngettext
from app.results.runs.listing import interval_in_words
from app.web.observe.sentences import Sentences, by_count

_SECONDS = (15, 30, 60, 120, 180, 300)
USUAL_INTERVAL = 60_000


def intervals() -> list[tuple[int, str]]:
    """In milliseconds, and in words."""
    return [(seconds * 1000, interval_in_words(seconds)) for seconds in _SECONDS]


def sentences() -> Sentences:
    return {
        "lineChoose": _("Stand where you see the whole crew, and start the run."),
        "lineMember": _("Tap what {name} is doing."),
        "lineChanged": _(
            "Tap what {name} is doing, choose another member, or touch Same as before."
        ),
        "lineRecorded": _("All are recorded. To mend one, touch the member and then the activity."),
        "lineAbandoned": _(
            "The last run ended after half an hour with no touch. Its taps are kept."
        ),
        "look": _("Look {number}"),
        "before": _("Before: {step}"),
        "sameFor": by_count(lambda n: ngettext("for {count} member", "for {count} members", n)),
        "confirmEnd": _("End this run? It cannot be taken up again."),
    }
