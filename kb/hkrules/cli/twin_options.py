"""The options by which a user says which files are twins."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

TWINS_NEED_FILES = "--twin and --no-twin go with files; to change the knowledge base, give them to `hkrules build`"

_Command = TypeVar("_Command", bound=Callable[..., Any])
_NAME = click.Path(path_type=Path, readable=False)


def twin_options(command: _Command) -> _Command:
    """Adds the arguments `twins` and `alone`, for `stated_twins`."""
    paired = "These two files or ids are one document in two languages. May be repeated."
    apart = "This file or id has no twin, however like another it is. May be repeated."
    command = click.option("--no-twin", "alone", multiple=True, type=_NAME, metavar="FILE", help=apart)(command)
    return click.option("--twin", "twins", multiple=True, nargs=2, type=_NAME, metavar="EN ZH", help=paired)(command)


def stated_twins(twins: tuple[tuple[Path, Path], ...], alone: tuple[Path, ...]) -> list[tuple[Path, Path | None]]:
    return [*twins, *((name, None) for name in alone)]
