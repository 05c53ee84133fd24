"""The command line. A command imports what it needs when it runs, so that each starts quickly."""

import sys

import typer

from app.cli import analyse, report, serve, storage
from app.cli.multi_value_flags import SeveralValues
from app.errors import SnapreadError

cli = typer.Typer(
    help="Activity sampling with exact limits.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
tokens = typer.Typer(help="API tokens.", no_args_is_help=True)

cli.command()(serve.serve)
cli.command(cls=SeveralValues)(analyse.analyse)
cli.command()(report.report)
cli.command()(storage.backup)
cli.command()(storage.restore)
cli.command()(storage.recover)
tokens.command("create")(storage.create_token)
cli.add_typer(tokens, name="token")


def main() -> None:
    # A Windows pipe would otherwise fail on a name outside its code page.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        cli(prog_name="snapread")
    except SnapreadError as error:
        sys.exit(f"Error: {error.message}")
    except OSError as error:
        sys.exit(f"Error: {error.filename or 'The system says'}: {error.strerror or error}.")
