"""`hkrules lint`."""

from pathlib import Path

import click

from hkrules.cli.finding_text import all_option, no_edition_of_files, report, warn
from hkrules.cli.options import as_of_option, db_option, json_option, lang_option, source_option
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.review import reviewed


@click.command("lint")
@click.argument("paths", metavar="[PATH]...", nargs=-1, type=click.Path(path_type=Path, readable=False))
@all_option
@db_option
@as_of_option
@json_option
@lang_option
@source_option
def command(
    paths: tuple[Path, ...],
    in_full: bool,
    db: Path | None,
    as_of: str | None,
    as_json: bool,
    lang: Lang | None,
    source: Lang | None,
) -> int:
    """Report the defects of each text: gaps and overlaps in tables, damaged cells, skipped numbers and the like.

    Name files or folders; that needs no database. With none, the knowledge base is checked. Exits 1 if there is an
    error that has not been dismissed with `hkrules review`.
    """
    if paths:
        from hkrules.building.pipeline import read_documents
        from hkrules.lint import lint

        no_edition_of_files(as_of)
        documents = read_documents(paths, warn)
        findings = reviewed("lint", lint(documents), documents, db, warn)
    else:
        with KnowledgeBase(db, as_of) as kb:
            findings = kb.findings(origin="lint")
    kept = [finding for finding in findings if source in (None, "en" if finding.en_mark else "zh")]
    return report(kept, as_json, lang, in_full)
