"""Managers and administrators. A password is only ever chosen by its owner, through a link."""

from dataclasses import dataclass

from sqlalchemy import Connection, exc, insert, select, update

from app import clock
from app.access import credential_review, passwords
from app.access.credentials import Caller, Kind, follow_link, issue, revoke
from app.errors import Conflict, Invalid, NotFound
from app.language import _
from app.store.database import Database
from app.store.tables import credentials, sign_in_attempts, users


@dataclass(frozen=True)
class Account:
    id: int
    username: str
    is_admin: bool
    disabled: bool
    has_password: bool


def all_accounts(connection: Connection) -> list[Account]:
    rows = connection.execute(select(users).order_by(users.c.username))
    return [
        Account(row.id, row.username, row.is_admin, row.disabled, bool(row.password_hash))
        for row in rows
    ]


def enabled(connection: Connection) -> list[Account]:
    return [one for one in all_accounts(connection) if not one.disabled]


def require_enabled(account: Account, field: str) -> None:
    if account.disabled:
        refusal = _("The account “%(name)s” is disabled. Choose another.", name=account.username)
        raise Invalid(refusal, field)


def setup_link(connection: Connection) -> str | None:
    """The secret of a link that makes the first administrator, while there is none."""
    return None if all_accounts(connection) else issue(connection, Kind.SETUP)


def create_first_administrator(
    database: Database, secret: str, username: str, password: str
) -> str:
    """Returns a session's secret."""
    with database.read() as connection:
        follow_link(connection, Kind.SETUP, secret)
    password_hash = passwords.hash_new(password)
    with database.write() as connection:
        if not revoke(connection, credentials.c.kind == Kind.SETUP) or all_accounts(connection):
            raise Conflict(_("The administrator already exists. Sign in instead."))
        user_id = _insert(connection, username, password_hash, is_admin=True)
        return issue(connection, Kind.SESSION, user_id=user_id)


def add_account(
    connection: Connection, username: str, *, is_admin: bool, made_by: int | None = None
) -> str:
    """Returns the secret of the link at which its owner chooses a password."""
    user_id = _insert(connection, username, "", is_admin)
    return issue(connection, Kind.PASSWORD, user_id=user_id, made_by=made_by)


def reset_password(connection: Connection, user_id: int, made_by: int | None = None) -> str:
    """Ends the old password, its sessions and tokens, and returns the secret of a new link."""
    if not _account(connection, user_id).disabled:
        credential_review.question_what_was_let_in_by(connection, user_id)
    _update(connection, user_id, password_hash="", disabled=False)
    _end_what_is_held(connection, user_id)
    return issue(connection, Kind.PASSWORD, user_id=user_id, made_by=made_by)


def recover(connection: Connection, username: str) -> str:
    """For whoever can reach the database: a password link for an administrator."""
    administrators = {one.username: one.id for one in all_accounts(connection) if one.is_admin}
    if username.lower() not in administrators:
        known = ", ".join(administrators) or "none yet; `snapread serve` prints a link to make one"
        raise NotFound(f"No administrator is called “{username}”. Administrators: {known}.")
    connection.execute(sign_in_attempts.delete())
    return reset_password(connection, administrators[username.lower()])


def choose_password(database: Database, secret: str, password: str) -> str:
    """Uses up a password link, and returns a session's secret."""
    with database.read() as connection:
        follow_link(connection, Kind.PASSWORD, secret)
    password_hash = passwords.hash_new(password)
    with database.write() as connection:
        caller = follow_link(connection, Kind.PASSWORD, secret)
        return _replace_password(connection, caller, password_hash, end_tokens=True)


def change_password(
    database: Database, caller: Caller, old: str, new: str, address: str, end_tokens: bool = False
) -> str:
    """Signs every other browser out, and returns a new session's secret."""
    try:
        passwords.check(database, caller.name, old, address)
    except Invalid:
        raise Invalid(_("That is not your current password. Try again."), "old_password") from None
    password_hash = passwords.hash_new(new)
    with database.write() as connection:
        return _replace_password(connection, caller, password_hash, end_tokens=end_tokens)


def sign_in(database: Database, username: str, password: str, address: str) -> str:
    user_id = passwords.check(database, username.lower(), password, address)
    with database.write() as connection:
        return issue(connection, Kind.SESSION, user_id=user_id)


def disable(connection: Connection, caller: Caller, user_id: int) -> None:
    if user_id == caller.user_id:
        raise Conflict(_("You cannot disable your own account. Ask another administrator."))
    _update(connection, user_id, disabled=True)
    _end_what_is_held(connection, user_id)
    credential_review.stop_what_was_let_in_by(connection, user_id)
    if _account(connection, user_id).is_admin:
        credential_review.question_ownerless_tokens(connection, user_id)


def _replace_password(
    connection: Connection, caller: Caller, password_hash: str, *, end_tokens: bool
) -> str:
    assert caller.user_id is not None
    _update(connection, caller.user_id, password_hash=password_hash)
    passwords.forget_attempts(connection, caller.name)
    kinds = [Kind.SESSION, Kind.PASSWORD, *([Kind.TOKEN] if end_tokens else [])]
    revoke(connection, credentials.c.user_id == caller.user_id, credentials.c.kind.in_(kinds))
    return issue(connection, Kind.SESSION, user_id=caller.user_id)


def _end_what_is_held(connection: Connection, user_id: int) -> None:
    revoke(connection, credentials.c.user_id == user_id)
    if _account(connection, user_id).is_admin:
        # Whoever was shown an open password link can take that account.
        shown = (credentials.c.made_by == user_id) | credentials.c.made_by.is_(None)
        revoke(connection, credentials.c.kind == Kind.PASSWORD, shown)


def _account(connection: Connection, user_id: int) -> Account:
    for one in all_accounts(connection):
        if one.id == user_id:
            return one
    raise NotFound(_("There is no such account."))


def _update(connection: Connection, user_id: int, **values: object) -> None:
    if not connection.execute(update(users).where(users.c.id == user_id).values(values)).rowcount:
        raise NotFound(_("There is no such account."))


def _insert(connection: Connection, username: str, password_hash: str, is_admin: bool) -> int:
    statement = insert(users).values(
        username=username.lower(),
        password_hash=password_hash,
        is_admin=is_admin,
        created_at=clock.now(),
    )
    try:
        return int(connection.execute(statement.returning(users.c.id)).scalar_one())
    except exc.IntegrityError:
        raise Invalid(
            _("The name “%(name)s” is taken. Choose another.", name=username), "username"
        ) from None
