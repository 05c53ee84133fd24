"""Start the server, and say where it is."""

import json
import os
import socket
import ssl
import sys
import threading
import time
import webbrowser
from contextlib import closing
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from app.cli import network
from app.cli.options import DatabaseUrl, settings_with
from app.errors import Invalid
from app.settings import Settings

_EVERYWHERE = "0.0.0.0"
_ON_NETWORK_DRIVE = """\
WARNING: that is a network drive, where SQLite can lose or damage data. Stop the server,
move the folder to this machine's own disk and set SNAPREAD_DATA_DIR, or use PostgreSQL."""
_REPLACED = """
{rule}
THE LOCAL AUTHORITY WAS REPLACED on {at:%Y-%m-%d at %H:%M}.
The old one did not cover this machine's addresses, was about to end, or was lost.
EVERY TABLET MUST INSTALL IT AGAIN from /certificate, and can send nothing until
it has. Waiting taps are kept: do not clear a tablet's browser data.
{rule}
"""


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535)] = 8000,
    lan: Annotated[bool, typer.Option("--lan", help="Let tablets on this network join.")] = False,
    https: Annotated[
        bool, typer.Option("--https", help="Use --certificate, or make a local authority.")
    ] = False,
    certificate: Annotated[Path | None, typer.Option(help="A PEM certificate chain.")] = None,
    key: Annotated[Path | None, typer.Option(help="Its PEM key, if in another file.")] = None,
    workers: Annotated[int, typer.Option(min=1, max=64, help="Needs PostgreSQL.")] = 1,
    browser: Annotated[bool, typer.Option(help="Open the set-up link on the first start.")] = True,
    database: DatabaseUrl = "",
) -> None:
    """Serve Snapread until Ctrl+C."""
    import uvicorn

    from app.http import logs, windows_loop
    from app.mail import smtp_account
    from app.store.database import reserved

    settings = settings_with(database)
    mail = smtp_account.from_settings(settings)
    if lan and host == "127.0.0.1":
        host = _EVERYWHERE
    if key and not certificate:
        raise Invalid("--key needs --certificate.")
    network.require_free(host, port)
    with reserved(settings.resolved_database_url()):
        setup_secret = _prepare_database(settings, workers)

        own_host = "127.0.0.1" if host in (_EVERYWHERE, "::") else host
        others = network.lan_addresses(network.interfaces()) if lan and host == _EVERYWHERE else []
        if certificate:
            _require_usable(certificate, key)
        elif https:
            offered = others or [urlsplit(url).hostname or own_host for url in settings.lan_urls]
            certificate = _local_certificate(settings, [own_host, *offered])
        scheme = "https" if certificate else "http"
        own = network.origin(scheme, own_host, port)
        lan_urls = [network.origin(scheme, address, port) for address in others]

        print(f"Snapread is at {own}")
        if lan:
            print("On this network:", ", ".join(lan_urls) or "no other address was found")
        if mail:
            print(f"Mail goes through {mail.host}:{mail.port}")
        if setup_secret:
            link = f"{settings.public_url.rstrip('/') or own}/setup/{setup_secret}"
            print(f"Create the administrator at this one-time link:\n  {link}")
            if browser and _has_screen():
                threading.Thread(
                    target=_open_when_up, args=(own_host, port, link), daemon=True
                ).start()
        print("Press Ctrl+C to stop.", flush=True)

        # Each worker process reads its settings from the environment.
        os.environ["SNAPREAD_DATABASE_URL"] = settings.resolved_database_url()
        os.environ["SNAPREAD_LAN_URLS"] = json.dumps(lan_urls or settings.lan_urls)
        os.environ["SNAPREAD_OWN_URL"] = own
        uvicorn.run(
            "app.server:create_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            loop=windows_loop.uvicorn_loop(workers),
            ssl_certfile=certificate,
            ssl_keyfile=key,
            forwarded_allow_ips=settings.trusted_proxies,
            log_config=logs.configuration(access_log=settings.access_log),
            access_log=settings.access_log,
            server_header=False,
            timeout_keep_alive=30,
            timeout_graceful_shutdown=10,
        )


def _prepare_database(settings: Settings, workers: int) -> str | None:
    """Returns the secret of the set-up link while there is no administrator."""
    from app.access.accounts import setup_link
    from app.store.migrate import open_database
    from app.store.sqlite_file import is_on_network_drive

    with closing(open_database(settings.resolved_database_url())) as database:
        if database.is_sqlite and workers > 1:
            raise Invalid("One process serves SQLite. Leave out --workers, or use PostgreSQL.")
        print(f"Data is kept in {database.location}")
        if database.is_sqlite and is_on_network_drive(Path(database.location).resolve()):
            print(_ON_NETWORK_DRIVE)
        with database.write() as connection:
            return setup_link(connection)


def _require_usable(certificate: Path, key: Path | None) -> None:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except OSError as error:
        raise Invalid(
            f"The certificate {certificate} and its key cannot be used: {error.strerror}. "
            "Give PEM files that belong together, with no passphrase."
        ) from None


def _local_certificate(settings: Settings, addresses: list[str]) -> Path:
    from app.access import certificate_authority

    certificate = certificate_authority.server_certificate(
        settings.certificates_dir, ["localhost", *addresses]
    )
    os.environ["SNAPREAD_LOCAL_AUTHORITY"] = "true"
    print("Each device installs the local authority once: open /certificate on it.")
    print("Its SHA-256 is", certificate_authority.authority_fingerprint(settings.certificates_dir))
    if replaced := certificate_authority.recently_replaced(settings.certificates_dir):
        print(_REPLACED.format(rule="!" * 78, at=replaced.astimezone()))
    return certificate


def _has_screen() -> bool:
    """Without one, a text browser would take over the terminal."""
    signs = ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in signs)


def _open_when_up(host: str, port: int, link: str) -> None:
    for _ in range(300):
        try:
            socket.create_connection((host, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(link)
            return
