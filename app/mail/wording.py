"""What the mails say."""

from datetime import datetime

from app import language, words
from app.language import _
from app.mail.mime_messages import Letter
from app.studies.model import Study


def prompt(
    study: Study, name: str, due_at: datetime, link: str, *, reminder: bool, contact: str = ""
) -> Letter:
    with language.speaking(study.terms.language):
        about = {"time": words.clock_time(due_at, study.zone), "title": study.title}
        subject = (
            _("Reminder: what were you doing at %(time)s? (%(title)s)", **about)
            if reminder
            else _("What were you doing at %(time)s? (%(title)s)", **about)
        )
        lines = [
            _("Hello %(name)s,", name=name),
            "",
            _("What were you doing at this moment?"),
            f"{words.moment(due_at, study.zone)} ({study.timezone})",
            "",
            _("Open your link and tap the answer:"),
            "",
            link,
            "",
            _(
                "You can answer until %(until)s.",
                until=words.moment(due_at + study.window, study.zone),
            ),
            _("The link is yours alone, so please do not pass this mail on."),
            "",
            _("Study: %(title)s", title=study.title),
            *([_("Run by: %(contact)s", contact=contact)] if contact else []),
            _("People and moments are drawn at random."),
            _("To be asked no more, open your link and choose “Stop asking me”."),
        ]
        return Letter(subject, lines, language.current())


def trial(origin: str) -> Letter:
    lines = [
        _("Snapread can send mail to this address."),
        "",
        _("Links in its mails start with the address below. Check that it opens on a phone."),
        "",
        origin,
    ]
    return Letter(_("Test mail from Snapread"), lines, language.current())
