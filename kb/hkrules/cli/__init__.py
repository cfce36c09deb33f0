"""The `hkrules` command. Each subcommand is a module with a `command`, imported only when it is used."""

import io
import os
import sys
from importlib import import_module

import click

from hkrules.errors import HkrulesError

COMMANDS = [
    *("build", "serve", "parse", "show", "search", "define", "topics", "eval", "ask"),
    *("compare", "lint", "coverage", "diff", "review", "export", "audit"),
]


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"hkrules.cli.{cmd_name}").command if cmd_name in COMMANDS else None


@click.group(cls=LazyGroup, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="hkrules")
def cli() -> None:
    """Read Hong Kong exchange rules in English and Chinese, and answer questions from what was read."""


def main(args: list[str] | None = None) -> int:
    """Run a command. 0 is any answer, 1 an error found or a breach, 2 bad input, with one line that names the cause."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        return int(cli.main(args, prog_name="hkrules", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.Abort:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except click.ClickException as error:
        cause = error.format_message()
    except HkrulesError as error:
        cause = str(error)
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    click.echo(f"hkrules: {' '.join(cause.split())}", err=True)
    return 2
