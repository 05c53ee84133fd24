"""Lets one flag take several columns, as in `--question-column trade floor`."""

from pathlib import Path
from typing import Any

from typer.core import TyperCommand

_FLAGS = ("--question-column", "--any-of-column")


class SeveralValues(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        return super().parse_args(ctx, _repeating_flags(args))


def _repeating_flags(args: list[str]) -> list[str]:
    """The values end at the next flag, or at the name of a file."""
    spelled: list[str] = []
    flag = None
    for word in args:
        if spelled and spelled[-1] in _FLAGS:
            flag = spelled[-1]
        elif word.startswith("-") or _is_file(word):
            flag = None
        elif flag:
            spelled.append(flag)
        spelled.append(word)
    return spelled


def _is_file(word: str) -> bool:
    return Path(word).exists() and not Path(word).is_dir()
