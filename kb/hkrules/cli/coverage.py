"""`hkrules coverage`."""

from collections.abc import Iterator

import click

from hkrules.cli.lookup import lookup
from hkrules.cli.options import echo_json
from hkrules.cli.plain import columns, echo_lines, notice, say, wrap
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.store.coverage import LEVELS, Coverage, total

_CHINESE = dict(zip(LEVELS, ("可執行", "已結構化", "僅文字"), strict=True))
_OPENING_WIDTH = 56


@click.command("coverage")
@click.argument("document", required=False)
@lookup
def command(kb: KnowledgeBase, document: str | None, as_json: bool, lang: Lang | None, source: Lang | None) -> None:
    """Show how much of each document is executable, structured or text only, and any number that was not read.

    With a DOCUMENT id, list its clauses one by one.
    """
    coverage = kb.coverage(document, source=source)
    if as_json:
        echo_json(coverage.to_dict())
    else:
        echo_lines(
            [*(_clauses(coverage, lang) if document else ()), *_totals(coverage, lang), *_strays(coverage, lang)]
        )


def _clauses(coverage: Coverage, lang: Lang | None) -> Iterator[str]:
    rows = [say(lang, "Citation Language Coverage Begins", "引稱 語言 覆蓋程度 開首").split()]
    for entry, clauses in coverage.documents.items():
        for clause in clauses:
            opening, *rest = wrap(clause.text[: 2 * _OPENING_WIDTH], _OPENING_WIDTH)
            level = say(lang, clause.coverage, _CHINESE[clause.coverage])
            rows.append([clause.citation, entry.lang, level, opening + ("…" if rest else "")])
    yield from (*columns(rows), "")


def _totals(coverage: Coverage, lang: Lang | None) -> Iterator[str]:
    header = say(lang, "Document Language", "文件 語言").split()
    header += [say(lang, level.capitalize(), _CHINESE[level]) for level in LEVELS]
    header.append(say(lang, "Limits that run", "可計算的限額"))
    rows = (
        [entry.id, entry.lang, *map(str, coverage.counts(entry).values()), f"{limits.executable}/{limits.stated}"]
        for entry, limits in coverage.limits.items()
    )
    yield from columns([header, *rows])
    if (limits := total(coverage.limits.values())).stated:
        yield from ("", limits.summary.render(lang or "en"))
    if any(entry.restatement for entry in coverage.documents):
        yield notice(True, lang).strip()


def _strays(coverage: Coverage, lang: Lang | None) -> Iterator[str]:
    yield ""
    if strays := coverage.stray_numbers():
        yield say(lang, "Numbers that the grammar did not account for:", "文法未能解讀的數字：")
        yield from (f"  {stray['citation']} ({stray['lang']}): {stray['words']}" for stray in strays)
    else:
        yield say(lang, "Every number is accounted for.", "所有數字均已解讀。")
