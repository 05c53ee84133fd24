"""Share a study with accounts that may only view it."""

from sqlalchemy import Connection, delete, insert, select

from app.access import accounts
from app.access.accounts import Account
from app.errors import Invalid
from app.language import _
from app.store.tables import studies, viewers


def viewers_of(connection: Connection, study_id: int) -> list[Account]:
    ids = set(connection.scalars(select(viewers.c.user_id).where(viewers.c.study_id == study_id)))
    return [one for one in accounts.all_accounts(connection) if one.id in ids]


def share(connection: Connection, study_id: int, username: str) -> None:
    """By a typed name, because only administrators see the list of accounts."""
    account = {one.username: one for one in accounts.all_accounts(connection)}.get(username.lower())
    if account is None:
        unknown = _(
            "No account is called “%(name)s”. Check the name, or ask an administrator to add it.",
            name=username,
        )
        raise Invalid(unknown, "username")
    accounts.require_enabled(account, "username")
    owner_id = connection.scalar(select(studies.c.owner_id).where(studies.c.id == study_id))
    if account.is_admin or account.id == owner_id:
        raise Invalid(
            _("“%(name)s” can already see and change this study.", name=account.username),
            "username",
        )
    if account not in viewers_of(connection, study_id):
        connection.execute(insert(viewers).values(study_id=study_id, user_id=account.id))


def stop(connection: Connection, study_id: int, user_id: int) -> None:
    connection.execute(
        delete(viewers).where(viewers.c.study_id == study_id, viewers.c.user_id == user_id)
    )
