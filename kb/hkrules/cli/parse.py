"""`hkrules parse`."""

from collections.abc import Iterator

import click

from hkrules.cli.notes import with_marks
from hkrules.cli.options import echo_json, json_option, lang_option, source_option
from hkrules.cli.plain import clause_lines, echo_lines, language, notice, say
from hkrules.errors import NotFound
from hkrules.lint.reading_signs import reading_report
from hkrules.model import Lang
from hkrules.model.rules import formula_text, plain
from hkrules.model.text import Clause, Document
from hkrules.store.json_forms import document_to_dict


@click.command("parse")
@click.argument("file", type=click.Path(readable=False))
@click.option("--db", hidden=True, expose_value=False, help="Ignored, so that a script can give it to every command.")
@json_option
@lang_option
@source_option
def command(file: str, as_json: bool, lang: Lang | None, source: Lang | None) -> None:
    """Show what is read from one file: its clauses, what each one says, and the repairs. Needs no database."""
    from hkrules.building.pipeline import read_documents

    found = read_documents(file, notify=lambda message: click.echo(message, err=True))
    documents = [document for document in found if source in (None, document.lang)]
    if source and not documents:
        raise NotFound(f"{file} has no text in {language(source, 'en')}")
    if as_json:
        echo_json(
            {"documents": [document_to_dict(d) | {"reading": reading_report(d).to_dict(lang)} for d in documents]}
        )
    else:
        echo_lines(line for document in documents for line in _lines(document, lang))


def _lines(document: Document, lang: Lang | None) -> Iterator[str]:
    yield f"{document.id} ({language(document.lang, lang)}): {document.title}{notice(document.restatement, lang)}"
    if warning := reading_report(document).warning(lang):
        yield say(lang, "Warning: ", "警告：") + warning
    marks = document.note_marks()
    for clause in document.clauses:
        yield ""
        yield f"[{document.cite(clause)}] {clause.kind}"
        yield from clause_lines(with_marks([clause], marks, lang))
        yield from (f"  > {line}" for line in _meaning(clause, lang))
    repairs = [*document.source.repairs, *document.repairs]
    if repairs:
        yield from ("", say(lang, "Repairs", "修復"))
    line, counted = 1, 0
    for repair in sorted(repairs, key=lambda repair: repair.span):
        line, counted = line + document.source.text.count("\n", counted, repair.span[0]), repair.span[0]
        yield say(lang, f"  line {line}: ", f"  第 {line} 行：") + repair.message
    yield ""


def _meaning(clause: Clause, lang: Lang | None) -> Iterator[str]:
    def line(en: str, zh: str, *parts: str | None) -> str:
        return say(lang, f"{en}: ", f"{zh}：") + " ".join(filter(None, parts))

    for d in clause.definitions:
        yield line("defines", "定義", d.term, d.translation and f"({d.translation})")
    for o in clause.obligations:
        yield line("obligation", "責任", o.actor, f"[{o.modality}]", o.action)
    for q in clause.quantities:
        yield line("quantity", "數量", q.comparator, plain(q.value), q.unit, q.subject and f"({q.subject})")
    for r in clause.references:
        yield line("reference", "引用", clause.words(r.span), "->", r.target or r.status)
    for rule in clause.rules:
        formula = None if rule.formula is None else formula_text(rule.formula)
        yield line("rule", "規則", rule.subject, rule.comparator, formula, rule.unit)
    for span in clause.stray_numbers:
        yield line("number not read", "未能解讀的數字", clause.words(span))
