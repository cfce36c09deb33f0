"""`hkrules diff`."""

import re
from collections.abc import Iterator
from pathlib import Path

import click

from hkrules.cli.finding_text import warn
from hkrules.cli.options import db_option, echo_json, json_option, lang_option, source_option
from hkrules.cli.plain import echo_lines, language, notice, say
from hkrules.diff import ClauseChange, Diff, DocumentDiff, Piece, diff
from hkrules.diff.captions import STATUSES, caption, obligation_text, threshold_text
from hkrules.errors import BadInput, NotFound
from hkrules.export.destination import check_destination, is_database, write_whole
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.model.text import Document

_DATE = re.compile(r"\d{4}-\d\d?-\d\d?")
_BRACKETS = {"delete": "[-{}-]", "insert": "{{+{}+}}"}
_CONTEXT = {"en": 70, "zh": 25}
"""The characters kept on each side of a change in a long paragraph."""


@click.command("diff")
@click.argument("old")
@click.argument("new")
@click.option("--document", metavar="ID", help="Only this document.")
@click.option(
    "--html",
    type=click.Path(dir_okay=False, readable=False, path_type=Path),
    metavar="FILE",
    help="Also write a self-contained redline.",
)
@db_option
@json_option
@lang_option
@source_option
def command(
    old: str,
    new: str,
    document: str | None,
    html: Path | None,
    db: Path | None,
    as_json: bool,
    lang: Lang | None,
    source: Lang | None,
) -> None:
    """Show what changed: a redline by clause, the thresholds and obligations, and the topics affected.

    OLD and NEW are each a file, a folder, a knowledge base, a date (YYYY-MM-DD) for the editions then in force in the
    knowledge base in use, or "today".
    """
    if html:
        check_destination(html, map(Path, (old, new)))
    before, after = (_chosen(_documents(side, db), document, source) for side in (old, new))
    if not (before or after):
        what = " ".join(filter(None, [document or "text", source and f"in {language(source, 'en')}"]))
        raise NotFound(f"neither {old} nor {new} holds any {what}")
    if before and after and {d.lang for d in before}.isdisjoint(d.lang for d in after):
        raise BadInput(f"{old} and {new} are in different languages; to check a translation use `hkrules compare`")
    result = diff(before, after)
    # One file set against a whole collection says nothing about the collection's other documents.
    if _is_text_file(old) != _is_text_file(new):
        unnamed = "added" if _is_text_file(old) else "removed"
        kept = [d for d in result.documents if d.status != unnamed]
        result = diff((d.old for d in kept if d.old), (d.new for d in kept if d.new))
    if html:
        from hkrules.export.redline import redline_html

        write_whole(html, redline_html(result, old, new, lang or "en").encode(errors="replace"))
    if as_json:
        echo_json(result.to_dict(lang or "en"))
    else:
        echo_lines(_lines(result, lang))


def _is_text_file(side: str) -> bool:
    return Path(side).is_file() and not is_database(Path(side))


def _documents(side: str, db: Path | None) -> list[Document]:
    path = Path(side)
    if not path.exists() and (side == "today" or _DATE.fullmatch(side)):
        opened = KnowledgeBase(db, None if side == "today" else side)
    elif is_database(path):
        opened = KnowledgeBase(path)
    else:
        from hkrules.building.pipeline import read_documents

        return read_documents(path, warn)
    with opened as kb:
        return kb.texts()


def _chosen(documents: list[Document], id: str | None, source: Lang | None) -> list[Document]:
    return [document for document in documents if id in (None, document.id) and source in (None, document.lang)]


def _lines(result: Diff, lang: Lang | None) -> Iterator[str]:
    if not result.changed:
        yield say(lang, "No changes.", "沒有改動。") + notice(any(d.restatement for d in result.documents), lang)
        return
    for document in result.changed:
        yield from _document_lines(document, lang)
    yield (
        say(lang, "Topics affected:", "受影響的主題：")
        if result.topics
        else say(lang, "No topic is affected.", "沒有主題受影響。")
    )
    for topic in result.topics:
        yield f"  {topic.name}: {', '.join(topic.citations)}"
        if where := ", ".join(topic.unreadable):
            yield say(
                lang,
                f"    The new wording of {where} cannot be run as a rule.",
                f"    {where} 的新措辭未能解讀為規則。",
            )


def _document_lines(found: DocumentDiff, lang: Lang | None) -> Iterator[str]:
    document = found.document
    name = f"{found.old.id} -> {document.id}" if found.old and found.old.id != document.id else document.id
    status = say(lang, *STATUSES[found.status])
    yield from (f"{name} ({language(document.lang, lang)}): {status}{notice(found.restatement, lang)}", "")
    for change in found.changes:
        if not change.only_renumbered:
            yield from _change_lines(change, document.lang, lang)
    renumbered = [change for change in found.changes if change.only_renumbered]
    if moves := [f"{c.old.label or c.old.number} -> {c.clause.label or c.clause.number}" for c in renumbered if c.old]:
        yield from (say(lang, "  Renumbered only: ", "  僅重新編號：") + ", ".join(moves), "")


def _change_lines(change: ClauseChange, text_lang: Lang, lang: Lang | None) -> Iterator[str]:
    yield f"  {caption(change, lang or 'en')}"
    if change.redline:
        yield f"    {_marked(change.redline, _CONTEXT[text_lang])}"
    for row in change.rows:
        if row.status != "same" or row.moved:
            status = say(lang, *STATUSES["moved" if row.status == "same" else row.status])
            cells = " | ".join(_marked(cell, _CONTEXT[text_lang] // 2) for cell in row.cells)
            yield say(lang, f"    Row {status}: ", f"    {status}的一行：") + cells
    for threshold in change.thresholds:
        yield say(lang, "    Threshold: ", "    界限：") + threshold_text(threshold, lang or "en")
    for obligation in change.obligations:
        yield say(lang, "    Obligation: ", "    責任：") + obligation_text(obligation, lang or "en")
    yield ""


def _marked(pieces: list[Piece], room: int) -> str:
    parts = []
    for index, (op, text) in enumerate(pieces):
        if op != "same":
            text = _BRACKETS[op].format(text)
        elif len(text) > 3 * room:
            head, tail = text[:room].rsplit(" ", 1)[0], text[-room:].split(" ", 1)[-1]
            text = f"{head * (index > 0 or len(pieces) == 1)} … {tail * (index < len(pieces) - 1)}"
        parts.append(text)
    return "".join(parts).strip()
