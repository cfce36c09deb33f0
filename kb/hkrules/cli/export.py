"""`hkrules export`."""

import sys
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import click

from hkrules.cli.finding_text import glossary_option, no_edition_of_files, warn
from hkrules.cli.options import as_of_option, db_option, lang_option, source_option
from hkrules.cli.plain import language, say
from hkrules.cli.twin_options import TWINS_NEED_FILES, stated_twins, twin_options
from hkrules.compare.extent import NO_TWIN, Extent
from hkrules.errors import BadInput, NotFound
from hkrules.export.destination import check_destination, write_whole
from hkrules.knowledge_base import KnowledgeBase
from hkrules.link.glossary import Glossary, load_glossary
from hkrules.model import Lang
from hkrules.model.text import Document
from hkrules.review import reviewed
from hkrules.store.tracked_findings import TrackedFinding

_TABLES = ("findings", "obligations")


@dataclass
class _Material:
    """What there is to export. `stored` is None when the findings have to be worked out afresh."""

    documents: list[Document]
    glossary: Glossary
    db: Path | None
    stored: list[TrackedFinding] | None = None
    editions: dict[str, str] = field(default_factory=dict)
    one_language: bool = False
    """The other language was left out on request, so it is not missing."""

    @cached_property
    def findings(self) -> list[TrackedFinding]:
        if self.stored is not None:
            return self.stored
        from hkrules.compare import compare_all
        from hkrules.lint import lint

        linted = reviewed("lint", lint(self.documents), self.documents, self.db, warn)
        linted += reviewed("reviewer", [], self.documents, self.db, lambda _: None)
        if self.one_language:
            return linted
        return reviewed("compare", compare_all(self.documents, self.glossary), self.documents, self.db, warn) + linted

    @property
    def pairs(self) -> list[tuple[Document, Document]]:
        chinese = {document.id: document for document in self.documents if document.lang == "zh"}
        return [(en, chinese[en.id]) for en in self.documents if en.lang == "en" and en.id in chinese]


@click.command("export")
@click.argument(
    "format", metavar="FORMAT", type=click.Choice(["html", "docx", "xlsx", "csv", "tmx", "tbx", "akn"], False)
)
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(path_type=Path, readable=False))
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, readable=False, allow_dash=True, path_type=Path),
    metavar="FILE",
    help="The file to write. Default: standard output.",
)
@click.option("--document", metavar="ID", help="Only this document.")
@click.option("--table", type=click.Choice(_TABLES), help="For csv (default: findings) and xlsx (default: both).")
@twin_options
@glossary_option
@db_option
@as_of_option
@lang_option
@source_option
def command(
    format: str,
    paths: tuple[Path, ...],
    output: Path | None,
    document: str | None,
    table: str | None,
    twins: tuple[tuple[Path, Path], ...],
    alone: tuple[Path, ...],
    glossaries: tuple[Path, ...],
    db: Path | None,
    as_of: str | None,
    lang: Lang | None,
    source: Lang | None,
) -> None:
    """Export the knowledge base, or the files and folders named.

    \b
    html  the English and the Chinese side by side, with findings and decisions
    docx  the same for Word, with each finding as a comment on its words
    xlsx  the findings and the obligations register, a sheet each
    csv   the findings, or with --table obligations the register
    tmx   aligned clauses, as a translation memory
    tbx   the glossary, as a term base
    akn   one document, as Akoma Ntoso
    """
    output = None if output == Path("-") else output
    if table and format not in ("csv", "xlsx"):
        raise BadInput(f"--table is for csv and xlsx, not {format}")
    if output:
        check_destination(output, (*paths, *glossaries))
    elif format in ("docx", "xlsx") and sys.stdout.isatty():
        what = "a workbook" if format == "xlsx" else "a Word file"
        raise BadInput(f"{what} cannot be shown in a terminal; add --output FILE.{format}")
    if paths:
        no_edition_of_files(as_of)
        material = _from_files(paths, stated_twins(twins, alone), glossaries, db)
    elif twins or alone:
        raise BadInput(TWINS_NEED_FILES)
    else:
        material = _from_store(document, glossaries, db, as_of)
    data = _written(format, _narrowed(material, document, source), table, lang or "en")
    if format in ("html", "docx", "xlsx", "csv", "tmx") and table != "obligations" and not source and output:
        extent = Extent.of(material.documents)
        if extent.not_compared:
            warn(extent.summary.render(lang or "en"))
    if output:
        write_whole(output, data)
        warn(say(lang, f"Wrote {output}", f"已寫入 {output}"))
    else:
        click.echo(data, nl=False)


def _from_files(
    paths: tuple[Path, ...], twins: list[tuple[Path, Path | None]], glossaries: tuple[Path, ...], db: Path | None
) -> _Material:
    from hkrules.building.twin_files import read_twins

    documents = read_twins(paths, warn, twins=twins)
    return _Material(documents, load_glossary(glossaries, documents), db)


def _from_store(document: str | None, glossaries: tuple[Path, ...], db: Path | None, as_of: str | None) -> _Material:
    with KnowledgeBase(db, as_of) as kb:
        documents, editions = kb.texts(document), {entry.id: entry.edition for entry in kb.documents()}
        if glossaries:
            return _Material(documents, load_glossary(glossaries, kb.texts()), db, None, editions)
        return _Material(documents, kb.glossary(), db, kb.findings(document), editions)


def _narrowed(material: _Material, id: str | None, source: Lang | None) -> _Material:
    documents = [d for d in material.documents if id in (None, d.id) and source in (None, d.lang)]
    if not documents:
        held = ", ".join(f"{document.id} ({document.lang})" for document in material.documents[:10])
        raise NotFound(f"there is no {id or 'text'}{f' in {language(source, None)}' if source else ''}, only {held}")
    if material.stored and source:
        own = [finding for finding in material.stored if finding.origin != "compare"]
        material.stored = [finding for finding in own if (finding.en_mark if source == "en" else finding.zh_mark)]
    material.documents, material.one_language = documents, bool(source)
    return material


def _written(format: str, material: _Material, table: str | None, lang: Lang) -> bytes:
    if format in ("html", "docx"):
        return _report(format, material, lang)
    if format == "akn":
        return _akoma_ntoso(material, lang)
    if format in ("csv", "xlsx"):
        from hkrules.export.sheets import findings_sheet, obligations_sheet, to_csv, to_xlsx

        sheets = (
            findings_sheet(sorted(material.findings, key=lambda finding: finding.kind != NO_TWIN), lang)
            if name == "findings"
            else obligations_sheet(material.documents, lang)
            for name in ([table] if table else _TABLES)
        )
        return to_csv(next(sheets)) if format == "csv" else to_xlsx(sheets)
    from hkrules.export.translation import to_tbx, to_tmx

    if format == "tbx":
        return to_tbx(material.glossary, any(document.restatement for document in material.documents))
    if not material.pairs:
        raise NotFound("a translation memory needs a document in both languages, and there is none")
    return to_tmx(material.pairs, material.findings)


def _report(format: str, material: _Material, lang: Lang) -> bytes:
    from hkrules.export.report import report_html
    from hkrules.export.side_by_side import for_report

    documents, findings = for_report(material.documents, material.findings)
    if format == "html":
        return report_html(documents, findings, lang).encode()
    from hkrules.export.word import to_docx

    return to_docx(documents, findings, lang)


def _akoma_ntoso(material: _Material, lang: Lang) -> bytes:
    from hkrules.export.akoma_ntoso import to_akoma_ntoso

    ids = list(dict.fromkeys(document.id for document in material.documents))
    if len(ids) > 1:
        listed = ", ".join(ids[:10]) + ", …" * (len(ids) > 10)
        raise BadInput(f"Akoma Ntoso holds one document; choose it with --document ({listed})")
    document = min(material.documents, key=lambda document: document.lang != lang)
    return to_akoma_ntoso(document, material.editions.get(document.id, ""))
