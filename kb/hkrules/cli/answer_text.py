"""An answer, written for a terminal."""

import shutil
import textwrap

import click

from hkrules.cli.options import echo_json
from hkrules.messages.bilingual import Text
from hkrules.messages.statuses import STATUSES
from hkrules.model import Lang
from hkrules.model.answer import Answer

_WORKING, _CAVEATS, _CLAUSES = Text("Working", "計算步驟"), Text("Caveats", "注意事項"), Text("Clauses", "依據條文")
_EDITION = Text("Edition of {}, as in force on {}", "{} 版本，以 {} 當日為準")


def echo_answer(answer: Answer, lang: Lang, as_json: bool = False) -> None:
    if as_json:
        echo_json(answer.to_dict())
        return
    status = (
        "" if answer.status == "answered" else f"{STATUSES[answer.status].render(lang)}{': ' if lang == 'en' else '：'}"
    )
    click.secho(wrapped(status + answer.summary), bold=True)
    pressing = [caveat for caveat in answer.caveats if caveat.kind == "qualified"]
    for caveat in pressing:
        click.secho(wrapped(caveat, "   ! "), fg="yellow")
    if answer.steps:
        click.echo(f"\n{_WORKING.render(lang)}")
    quoted = set()
    for number, step in enumerate(answer.steps, 1):
        click.echo(wrapped(step.text, f"{number:>3}. "))
        if step.sum:
            click.echo(wrapped(step.sum, " " * 5))
        if step.words and step.words not in quoted:
            quoted.add(step.words)
            click.secho(wrapped(f"{step.citation}: “{step.words}”", " " * 5), dim=True)
    if rest := [warning for warning in answer.warnings if warning not in pressing]:
        click.echo(f"\n{_CAVEATS.render(lang)}")
    for warning in rest:
        click.echo(wrapped(warning, "   - "))
    if answer.citations:
        click.echo("\n" + wrapped(f"{_CLAUSES.render(lang)}: {', '.join(answer.citations)}"))
    if answer.edition:
        click.echo(_EDITION(answer.edition, answer.as_of).render(lang))


def wrapped(text: str, first: str = "") -> str:
    """Chinese is left for the terminal to wrap, since its characters are two columns wide."""
    if any(character >= "\u3400" for character in text):
        return first + text
    width = min(shutil.get_terminal_size().columns, 110)
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=" " * len(first), break_on_hyphens=False)
