"""Options that several commands share."""

import json
from pathlib import Path
from typing import Any

import click

from hkrules.model import LANGS

db_option = click.option(
    "--db",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="The knowledge base. Default: HKRULES_DB, else the user's data folder.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
lang_option = click.option("--lang", type=click.Choice(LANGS), help="The language of the output.")
source_option = click.option("--source", type=click.Choice(LANGS), help="Use only the text in this language.")
as_of_option = click.option("--as-of", metavar="DATE", help="Use the edition in force on this date (YYYY-MM-DD).")


def echo_json(data: Any) -> None:
    click.echo(json.dumps(data, ensure_ascii=False, indent=2))
