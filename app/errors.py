"""Every error that a person can meet. Forms, the API and the command line show them alike.

A message is a sentence that names the cause and says what to do next.
"""


class SnapreadError(Exception):
    status = 400

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


class SignInRequired(SnapreadError):
    status = 401


class Forbidden(SnapreadError):
    status = 403


class NotFound(SnapreadError):
    status = 404


class Conflict(SnapreadError):
    """The input is fine, but the present state does not allow it."""

    status = 409


class AskFirst(Conflict):
    """Nothing was done yet. The request goes through when it is sent again with `field` set.

    `choices` has a label for each value of `field`. A form shows them as buttons.
    """

    def __init__(self, message: str, field: str, choices: dict[str, str] | None = None) -> None:
        super().__init__(message, field)
        self.choices = choices or {}


class TooLarge(SnapreadError):
    status = 413


class Invalid(SnapreadError):
    status = 422


class TooManyAttempts(SnapreadError):
    status = 429


class Unavailable(SnapreadError):
    """Nothing was acknowledged, and trying again is safe."""

    status = 503
