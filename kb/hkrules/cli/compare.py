"""`hkrules compare`."""

from pathlib import Path

import click

from hkrules.cli.finding_text import all_option, glossary_option, no_edition_of_files, report, warn
from hkrules.cli.options import as_of_option, db_option, json_option, lang_option
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.review import reviewed


@click.command("compare")
@click.argument("paths", metavar="[EN ZH]", nargs=-1, type=click.Path(path_type=Path, readable=False))
@glossary_option
@all_option
@db_option
@as_of_option
@json_option
@lang_option
def command(
    paths: tuple[Path, ...],
    glossaries: tuple[Path, ...],
    in_full: bool,
    db: Path | None,
    as_of: str | None,
    as_json: bool,
    lang: Lang | None,
) -> int:
    """Check that the English and the Chinese say the same.

    Name two files in either order, two folders, or one folder; that needs no database. With none, the knowledge base
    is checked. Exits 1 if there is an error that has not been dismissed with `hkrules review`.
    """
    if paths:
        from hkrules.building.twin_files import read_twins

        no_edition_of_files(as_of)
        documents = read_twins(paths, warn)
    else:
        with KnowledgeBase(db, as_of) as kb:
            if not glossaries:
                return report(kb.findings(origin="compare"), as_json, lang, in_full)
            documents = kb.texts()
    from hkrules.compare import compare_all
    from hkrules.link.glossary import load_glossary

    found = compare_all(documents, load_glossary(glossaries, documents))
    return report(reviewed("compare", found, documents, db, warn), as_json, lang, in_full)
