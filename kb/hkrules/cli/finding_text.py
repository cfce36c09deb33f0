"""What `compare`, `lint` and `review` share: findings with their decisions, as JSON or grouped for reading."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from hkrules.cli.options import echo_json
from hkrules.cli.plain import echo_lines, notice, page_width, say, width, wrap
from hkrules.compare.extent import NO_TWIN, Extent
from hkrules.errors import BadInput
from hkrules.messages.finding_names import ACTIONS, SEVERITIES, STATES, added_text, example_text
from hkrules.model import Lang
from hkrules.model.finding import Finding
from hkrules.store.decisions import Decision
from hkrules.store.tracked_findings import TrackedFinding

all_option = click.option("--all", "in_full", is_flag=True, help="List every note, and dismissed findings too.")
glossary_option = click.option(
    "--glossary",
    "glossaries",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Add your own terms to the glossary. May be repeated.",
)

_LONGEST_QUOTATION = 200
_NOTES_SHOWN = 3
"""Of the notes with one cause in one document."""
_NAMES_SHOWN = 12
_LONGEST_NAME = 40


def warn(message: str) -> None:
    click.echo(message, err=True)


def no_edition_of_files(as_of: str | None) -> None:
    if as_of:
        raise BadInput("--as-of chooses an edition of the knowledge base, so it cannot go with files")


def report(
    findings: list[TrackedFinding], as_json: bool, lang: Lang | None, in_full: bool, with_dismissed: bool = False
) -> int:
    """Write the findings and return the exit status."""
    if as_json:
        echo_json({"findings": [finding.to_dict(lang or "en") for finding in findings]})
    else:
        shown = [finding for finding in findings if in_full or with_dismissed or finding.state != "dismissed"]
        echo_lines([*finding_lines(shown, lang, in_full), _totals(findings, lang)])
    return int(any(finding.fails for finding in findings))


def report_comparison(
    findings: list[TrackedFinding], extent: Extent, as_json: bool, lang: Lang | None, in_full: bool
) -> int:
    """As `report`, after what was not compared. If nothing was, that is bad input and never an all-clear."""
    if as_json:
        echo_json(extent.to_dict(lang or "en") | {"findings": [finding.to_dict(lang or "en") for finding in findings]})
    else:
        differences = [finding for finding in findings if finding.kind != NO_TWIN]
        shown = findings if in_full else [finding for finding in differences if finding.state != "dismissed"]
        echo_lines(_gap_lines(extent, lang))
        if extent.compared:
            summary = " " * (lang != "zh") + extent.summary.render(lang or "en") if extent.not_compared else ""
            echo_lines([*finding_lines(shown, lang, in_full), _totals(differences, lang) + summary])
    if not extent.compared:
        how = "nothing was compared; to pair two files by hand, use --twin EN ZH"
        raise BadInput(say(lang, how, "沒有比較任何文件；如要自行配對兩個檔案，請用 --twin 英文檔 中文檔"))
    return int(any(finding.fails for finding in findings))


def _gap_lines(extent: Extent, lang: Lang | None) -> Iterator[str]:
    if extent.not_compared:
        yield extent.summary.render(lang or "en")
        for name, reason in extent.not_compared:
            yield from _wrapped("  ", name + say(lang, ": ", "：") + reason.render(lang or "en"))
        yield ""


def finding_lines(findings: list[TrackedFinding], lang: Lang | None, in_full: bool) -> Iterator[str]:
    """By document; then by cause, gravest first."""
    for document, own in _grouped(findings, "document").items():
        yield from (document + notice(any(finding.restatement for finding in own), lang), "")
        causes = _grouped(own, "group")
        runs = [[finding] for finding in causes.pop("", [])] + list(causes.values())
        for run in sorted(runs, key=lambda run: min(list(SEVERITIES).index(finding.severity) for finding in run)):
            yield from _run_lines(run, lang, in_full)


def _grouped(findings: Iterable[TrackedFinding], attribute: str) -> dict[str, list[TrackedFinding]]:
    groups: dict[str, list[TrackedFinding]] = {}
    for finding in findings:
        groups.setdefault(getattr(finding, attribute), []).append(finding)
    return groups


def _run_lines(run: list[TrackedFinding], lang: Lang | None, in_full: bool) -> Iterator[str]:
    indent = "  "
    if run[0].group:
        yield from _wrapped(indent, f"{say(lang, run[0].group, run[0].group_zh or run[0].group)} ({len(run)})")
        indent = "    "
    notes = [finding for finding in run if finding.severity == "note" and not finding.history]
    rest = [] if in_full or len(notes) <= _NOTES_SHOWN + 1 else notes[_NOTES_SHOWN:]
    hidden = {finding.id for finding in rest}
    for finding in run:
        if finding.id not in hidden:
            yield from _lines(finding, indent, lang)
    if rest:
        names = list(dict.fromkeys(map(_short_name, rest)))
        listed = ", ".join(names[:_NAMES_SHOWN]) + ", …" * (len(names) > _NAMES_SHOWN)
        more = say(lang, f"and {len(rest)} more (--all lists them): ", f"另有 {len(rest)} 項（--all 可列出）：")
        yield from _wrapped(indent, more + listed)
    yield ""


def _short_name(finding: Finding) -> str:
    words = finding.en or finding.zh
    return words if 0 < width(words) <= _LONGEST_NAME else finding.label or finding.document


def _lines(finding: TrackedFinding, indent: str, lang: Lang | None) -> Iterator[str]:
    state = "" if finding.state == "open" else f"  [{say(lang, *STATES[finding.state])}]"
    yield f"{indent}{say(lang, *SEVERITIES[finding.severity])}  {finding.citation}  {finding.kind}  {finding.id}{state}"
    indent += "  "
    yield from _wrapped(indent, say(lang, finding.message, finding.message_zh or finding.message))
    for name, words in ((say(lang, "EN: ", "英："), finding.en), (say(lang, "ZH: ", "中："), finding.zh)):
        if words and not (finding.origin == "lint" and words in finding.message):
            words = words.replace("\t", " | ").replace("\n", " / ")
            yield from _wrapped(indent + name, words[:_LONGEST_QUOTATION] + "…" * (len(words) > _LONGEST_QUOTATION))
    if "topic" in finding.example:
        yield indent + say(lang, "Try: ", "例子：") + example_text(finding.example)
    if finding.added:
        yield from _wrapped(f"{indent}> ", added_text(finding.added.who, finding.added.decided_at, lang or "en"))
    if finding.reason:
        yield from _wrapped(indent + say(lang, "Reopened: ", "重開："), say(lang, finding.reason, finding.reason_zh))
    for decision in finding.history:
        yield from _wrapped(f"{indent}> ", decision_line(decision, lang))


def decision_line(decision: Decision, lang: Lang | None) -> str:
    when = decision.decided_at.replace("T", " ")[:16]
    said = f"{when} UTC, {decision.who} {say(lang, *ACTIONS.get(decision.action, (decision.action,) * 2))}"
    return f"{said}: {decision.comment}" if decision.comment else said


def _wrapped(lead: str, text: str) -> Iterator[str]:
    for number, line in enumerate(wrap(text, page_width() - width(lead))):
        yield (" " * width(lead) if number else lead) + line


def _totals(findings: list[TrackedFinding], lang: Lang | None) -> str:
    if not findings:
        return say(lang, "No findings.", "沒有發現。")
    counts: Counter[str] = Counter(finding.severity for finding in findings if finding.state != "dismissed")
    parts = [
        say(lang, f"{counts[severity]} {en}{'s' * (counts[severity] != 1)}", f"{zh} {counts[severity]} 項")
        for severity, (en, zh) in SEVERITIES.items()
    ]
    if dismissed := len(findings) - counts.total():
        parts.append(say(lang, f"{dismissed} dismissed", f"已駁回 {dismissed} 項"))
    return say(lang, ", ".join(parts) + ".", "，".join(parts) + "。")
