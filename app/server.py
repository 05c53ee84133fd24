"""Wire the application together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from functools import partial
from importlib.metadata import version

from fastapi import FastAPI

from app import api, housekeeping, web
from app.access import rights
from app.exchange import uploads
from app.http import open_file_limit, workers
from app.http.disconnects import Departures
from app.http.languages import Languages
from app.http.protection import Protection
from app.http.services import Services, close_in_worker
from app.http.tap_fast_path import Shortcuts
from app.mail import smtp_account
from app.mail.sender import Sender
from app.observations import counting, deliveries
from app.observations.anonymity import answer_batches, switching
from app.settings import Settings
from app.store.daily_backups import DailyBackups
from app.store.database import reserved
from app.store.migrate import open_database
from app.store.shared_transaction import SharedTransaction
from app.studies import steps
from app.studies.period import last_day
from app.web import assets, failures
from app.web.dashboard import routes as dashboard
from app.web.observe import routes as observe

# After a restart, the tablets that are waiting come first.
_WARM_AFTER_SECONDS = 10
_WORKERS_NEED = ("app.web.planner", "app.web.report.routes")
_CHORES = (uploads.sweep, last_day.complete_everywhere, answer_batches.release_everywhere)


def create_app(settings: Settings | None = None) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        settings: Settings = app.state.settings
        mail_account = smtp_account.from_settings(settings)
        database = open_database(settings.resolved_database_url())
        counting.recount_outdated(database)
        switching.blind_outdated(database)
        last_day.complete_everywhere(database)
        commits = deliveries.intake_for(database)
        gate = SharedTransaction(database.glance, rights.look_up, rights.can_wait)
        backups = DailyBackups(database, settings) if database.is_sqlite else None
        mail = Sender(database, mail_account, settings) if mail_account else None
        app.state.services = Services(settings, database, commits, gate, backups=backups, mail=mail)
        workers.tune_interpreter()
        open_file_limit.allow_many()
        warming = asyncio.get_running_loop().call_later(
            _WARM_AFTER_SECONDS,
            partial(workers.warm_up, *_WORKERS_NEED, then=dashboard.compile_templates),
        )
        with (
            steps.watched(database, *_CHORES),
            housekeeping.running(database, backups),
            mail.running() if mail else nullcontext(),
        ):
            yield
        warming.cancel()
        commits.close()
        gate.close()
        await workers.in_each(close_in_worker)
        database.close()

    @asynccontextmanager
    async def as_only_server(app: FastAPI) -> AsyncIterator[None]:
        with reserved(app.state.settings.resolved_database_url()):
            async with lifespan(app):
                yield

    app = FastAPI(
        title="Snapread",
        version=version("snapread"),
        description="Shares are fractions. Instants are ISO 8601 with an offset.",
        lifespan=as_only_server,
        # The interactive pages would load scripts from another host.
        docs_url=None,
        redoc_url=None,
        # Traces would hold the secrets in links.
        telemetry={"tracing": False},
    )
    app.state.settings = settings or Settings()
    app.add_middleware(Shortcuts, shortcuts=(observe.SHORTCUT, api.studies.SHORTCUT))
    app.add_middleware(Protection)
    app.add_middleware(Departures)
    app.add_middleware(Languages)
    failures.install(app)
    for router in api.routers():
        app.include_router(router)
    for router in web.routers():
        app.include_router(router, include_in_schema=False)
    app.mount("/static", assets.static_files())
    return app
