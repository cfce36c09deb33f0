"""`hkrules review`."""

from pathlib import Path
from typing import Any

import click

from hkrules.cli.finding_text import all_option, decision_line, finding_lines, report
from hkrules.cli.options import as_of_option, db_option, echo_json, json_option, lang_option
from hkrules.cli.plain import echo_lines, say
from hkrules.knowledge_base import KnowledgeBase
from hkrules.messages.finding_names import SEVERITIES
from hkrules.model import Lang
from hkrules.model.finding import Severity
from hkrules.review import add_finding, decide
from hkrules.store.decisions import COLUMNS, Action
from hkrules.store.tracked_findings import STATES, Origin, State, TrackedFinding

_HELP: dict[Action, str] = {
    "accept": "Agree that findings are real faults. An accepted error still fails `compare` and `lint`.",
    "dismiss": "Rule that findings need no action. They no longer fail `compare` or `lint`, until the text changes.",
    "reopen": "Withdraw the decision on findings.",
}
_by_option = click.option("--by", "who", metavar="NAME", help="Who decides. Default: HKRULES_USER, else your login.")


@click.group("review")
def command() -> None:
    """Decide on the findings of `compare` and `lint`, by the ids that they show.

    Decisions are kept in the knowledge base, with who and when. They survive rebuilds, and reopen when the clause,
    its lead-in or its items change in either language.
    """


@command.command("list")
@click.argument("document", required=False)
@click.option("--state", type=click.Choice(STATES), help="Only findings in this state.")
@click.option("--severity", type=click.Choice(list(SEVERITIES)), help="Only findings of this severity.")
@click.option("--origin", type=click.Choice(["compare", "lint", "reviewer"]), help="Only the findings from here.")
@all_option
@db_option
@as_of_option
@json_option
@lang_option
def list_findings(
    document: str | None,
    state: State | None,
    severity: Severity | None,
    origin: Origin | None,
    in_full: bool,
    db: Path | None,
    as_of: str | None,
    as_json: bool,
    lang: Lang | None,
) -> None:
    """List the findings, of one DOCUMENT or of all, with their ids and decisions."""
    with KnowledgeBase(db, as_of) as kb:
        findings = kb.findings(document, origin=origin, severity=severity, state=state)
    report(findings, as_json, lang, in_full, with_dismissed=True)


@command.command("log")
@db_option
@json_option
@lang_option
def log(db: Path | None, as_json: bool, lang: Lang | None) -> None:
    """List every decision and comment ever made, oldest first, even on findings that have since gone."""
    with KnowledgeBase(db) as kb:
        decisions = kb.decisions()
    if as_json:
        echo_json({"decisions": [dict(zip(COLUMNS, decision, strict=False)) for decision in decisions]})
    else:
        lines = [f"{d.finding}  {d.document}:{d.label}  {d.kind}  {decision_line(d, lang)}" for d in decisions]
        echo_lines(
            [" ".join(line.splitlines()) for line in lines] or [say(lang, "No decisions yet.", "尚未有任何決定。")]
        )


@command.command("add")
@click.argument("citation")
@click.argument("message", nargs=-1, required=True)
@click.option("--en", default="", metavar="WORDS", help="The English words in question, from that provision.")
@click.option("--zh", default="", metavar="WORDS", help="The Chinese words in question.")
@click.option("--severity", type=click.Choice(list(SEVERITIES)), default="warning", show_default=True)
@_by_option
@db_option
@as_of_option
@json_option
@lang_option
def add(
    citation: str,
    message: tuple[str, ...],
    db: Path | None,
    as_of: str | None,
    as_json: bool,
    lang: Lang | None,
    **about: Any,
) -> None:
    """Add a finding of your own on the provision at CITATION. It is kept, decided on and exported like any other."""
    with KnowledgeBase(db, as_of) as kb:
        _show([add_finding(kb, citation, " ".join(message), **about)], as_json, lang)


@command.command("comment")
@click.argument("id")
@click.argument("text", nargs=-1, required=True)
@_by_option
@db_option
@as_of_option
@json_option
@lang_option
def comment(
    id: str,
    text: tuple[str, ...],
    who: str | None,
    db: Path | None,
    as_of: str | None,
    as_json: bool,
    lang: Lang | None,
) -> None:
    """Add a comment to a finding, and leave its state as it is."""
    _record("comment", (id,), " ".join(text), who, db, as_of, as_json, lang)


def _record(
    action: Action,
    ids: tuple[str, ...],
    comment: str,
    who: str | None,
    db: Path | None,
    as_of: str | None,
    as_json: bool,
    lang: Lang | None,
) -> None:
    with KnowledgeBase(db, as_of) as kb:
        _show(decide(kb, action, ids, who=who, comment=comment), as_json, lang)


def _show(findings: list[TrackedFinding], as_json: bool, lang: Lang | None) -> None:
    if as_json:
        report(findings, as_json, lang, in_full=True)
    else:
        echo_lines(list(finding_lines(findings, lang, in_full=True))[:-1])


def _verdict(action: Action) -> click.Command:
    @click.command(action, help=_HELP[action])
    @click.argument("ids", metavar="ID...", nargs=-1, required=True)
    @click.option("--comment", "-m", default="", metavar="TEXT", help="The reason, kept with the decision.")
    @_by_option
    @db_option
    @as_of_option
    @json_option
    @lang_option
    def verdict(**options: Any) -> None:
        _record(action, **options)

    return verdict


for _action in _HELP:
    command.add_command(_verdict(_action))
