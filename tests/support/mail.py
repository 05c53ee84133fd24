"""A real SMTP server on loopback that can be told to misbehave, and moments that come at will."""

import asyncio
import email
import email.policy
import re
from datetime import timedelta

from aiosmtpd.controller import Controller
from sqlalchemy import select, update

from app import clock
from app.store.tables import mails, rounds
from tests.support.server import free_port

SENDER = "study@example.org"
HANG_UP = "hang up"


class PostOffice:
    """`replies[stage, address]` is said instead of yes. While in `stalls`, nothing is said."""

    def __init__(self, **options):
        self.port, self._options, self._controller = free_port(), options, None
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.received, self.heard, self.replies, self.stalls = [], [], {}, set()
        self.greetings = []

    def open(self):
        self._controller = Controller(
            self, "127.0.0.1", self.port, ready_timeout=60, server_hostname="mail.test",
            **self._options,
        )  # fmt: skip
        self._controller.start()
        return self

    def close(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    def __enter__(self):
        return self.open()

    def __exit__(self, *_):
        self.close()

    @property
    def recipients(self):
        return sorted(one.rcpt_tos[0] for one in self.received)

    def mails_to(self, address):
        return [
            email.message_from_bytes(one.content, policy=email.policy.default)
            for one in self.received
            if one.rcpt_tos == [address]
        ]

    def link_for(self, address):
        (link,) = re.findall(r"http\S+", self.mails_to(address)[-1].get_content())
        return link

    async def handle_RCPT(self, server, session, envelope, address, _options):
        self.greetings.append(session.host_name)
        await self._hear("RCPT", address)
        if reply := self.replies.get(("RCPT", address)):
            return reply
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, _session, envelope):
        (address,) = envelope.rcpt_tos
        reply = self.replies.get(("DATA", address))
        if reply in (None, HANG_UP):
            self.received.append(envelope)
        await self._hear("DATA", address)
        if reply == HANG_UP:
            server.transport.abort()
        return reply or "250 OK"

    async def _hear(self, *stage):
        self.heard.append(stage)
        while stage in self.stalls:
            await asyncio.sleep(0.02)


def bring_due(database, subject_id, minutes_ago=0, count=1):
    """Moves a person's next moments to the present, and returns their ids."""
    now = clock.now()
    ahead = select(rounds.c.id).where(rounds.c.subject_id == subject_id, rounds.c.due_at > now)
    with database.write() as connection:
        ids = connection.scalars(ahead.order_by(rounds.c.due_at).limit(count)).all()
    assert len(ids) == count
    change_moments(database, ids, due_at=now - timedelta(minutes=minutes_ago))
    return ids


def change_moments(database, ids, **values):
    with database.write() as connection:
        connection.execute(update(rounds).where(rounds.c.id.in_(ids)).values(values))


def end_waits(database):
    """As if every lease and back-off had run out."""
    with database.write() as connection:
        waits = mails.c.not_before.is_not(None)
        connection.execute(update(mails).where(waits).values(not_before=clock.EPOCH))
