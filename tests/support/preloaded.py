"""The process that servers are forked from does here, once, what each would do when it starts."""

import gc
from contextlib import suppress
from importlib import import_module

from fastapi.routing import iter_route_contexts

from app import language, server
from app.settings import Settings

gc.disable()
for name in (
    *("app.cli", "app.http.logs", "tests.support.forking", "uvicorn.loops.uvloop"),
    *("uvicorn.protocols.http.httptools_impl", "uvicorn.lifespan.on", "anyio._backends._asyncio"),
    *("psycopg", "sqlalchemy.dialects.postgresql", "sqlalchemy.dialects.sqlite"),
):
    with suppress(ImportError):
        import_module(name)

_application = server.create_app()
# FastAPI works a route out when it is first looked at.
list(iter_route_contexts(_application.routes))


def _create_app():
    _application.state.settings = Settings()
    return _application


server.create_app = _create_app
# Each server has its own SNAPREAD_LOCALES_DIR.
language.catalogues.cache_clear()
# Most tests are over before they need a worker, so one starts when it is first given work.
server._WARM_AFTER_SECONDS = 24 * 3600
gc.freeze()
gc.enable()
