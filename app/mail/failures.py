"""Why a mail did not go out."""

from enum import StrEnum
from typing import NamedTuple

from app.language import N_, _


class Cause(StrEnum):
    UNREACHABLE = "unreachable"
    SILENT = "silent"
    CERTIFICATE = "certificate"
    ENCRYPTION = "encryption"
    NO_STARTTLS = "no_starttls"
    SIGN_IN = "sign_in"
    SENDER = "sender"
    LATER = "later"
    ADDRESS = "address"
    UNUSABLE_ADDRESS = "unusable_address"
    MESSAGE = "message"
    UNCONFIRMED = "unconfirmed"
    PASSWORDS_OFF = "passwords_off"
    QUOTA = "quota"
    GREETING = "greeting"


_SENTENCES = {
    Cause.UNREACHABLE: N_("The mail server cannot be reached, or broke off the connection."),
    Cause.SILENT: N_("The mail server did not answer in time."),
    Cause.CERTIFICATE: N_(
        "The mail server's certificate is not trusted. If your company issued it, name the "
        "authority's certificate in SNAPREAD_SMTP_CA_FILE."
    ),
    Cause.ENCRYPTION: N_(
        "No encrypted connection to the mail server could be made. "
        "Port 465 usually needs smtps://, and other ports smtp://."
    ),
    Cause.NO_STARTTLS: N_(
        "The mail server offers no encryption (STARTTLS), so the password was not sent."
    ),
    Cause.SIGN_IN: N_("The mail server did not accept the user name and password."),
    Cause.SENDER: N_("The mail server does not take mail from this sender."),
    Cause.LATER: N_("The mail server cannot take the mail at present."),
    Cause.ADDRESS: N_("The mail server refused the address."),
    Cause.UNUSABLE_ADDRESS: N_("The address has characters that the mail server cannot take."),
    Cause.MESSAGE: N_("The mail server refused the mail."),
    Cause.UNCONFIRMED: N_("The mail was handed over, but the mail server did not confirm it."),
    Cause.PASSWORDS_OFF: N_(
        "Microsoft 365 has turned off signing in with a password, so another password will not "
        "help. Send through a relay connector instead: see “Mail” in the guide to deployment."
    ),
    Cause.QUOTA: N_("The mail account has sent as much as it may for now."),
    Cause.GREETING: N_(
        "The mail server refused the name that Snapread greets it with. Set SNAPREAD_SMTP_HELO "
        "to this server's full host name."
    ),
}


class Failure(NamedTuple):
    """`detail` is in the mail server's own words, or the system's."""

    cause: Cause
    detail: str = ""

    @property
    def is_refusal(self) -> bool:
        """Trying the same mail to the same address again would not help."""
        return self.cause in (Cause.ADDRESS, Cause.UNUSABLE_ADDRESS)

    @property
    def is_about_sign_in(self) -> bool:
        return self.cause in (Cause.SIGN_IN, Cause.PASSWORDS_OFF)

    @property
    def stops_all_mail(self) -> bool:
        """The next mail would be refused too, whoever it is for."""
        ours = (Cause.SENDER, Cause.QUOTA, Cause.GREETING, Cause.MESSAGE)
        return self.is_about_sign_in or self.cause in ours

    @property
    def came_as_reply(self) -> bool:
        return self.is_refusal or self.stops_all_mail or self.cause == Cause.LATER

    @property
    def in_words(self) -> str:
        sentence = _(_SENTENCES[self.cause])
        return f"{sentence} ({self.detail})" if self.detail else sentence


class NotSent(Exception):
    def __init__(self, cause: Cause, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.failure = Failure(cause, detail)
