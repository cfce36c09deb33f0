"""`hkrules compare`."""

from pathlib import Path

import click

from hkrules.cli.finding_text import all_option, glossary_option, no_edition_of_files, report_comparison, warn
from hkrules.cli.options import as_of_option, db_option, json_option, lang_option
from hkrules.cli.twin_options import TWINS_NEED_FILES, stated_twins, twin_options
from hkrules.compare.extent import Extent
from hkrules.errors import BadInput
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import Lang
from hkrules.review import reviewed


@click.command("compare")
@click.argument("paths", metavar="[EN ZH]", nargs=-1, type=click.Path(path_type=Path, readable=False))
@twin_options
@glossary_option
@all_option
@db_option
@as_of_option
@json_option
@lang_option
def command(
    paths: tuple[Path, ...],
    twins: tuple[tuple[Path, Path], ...],
    alone: tuple[Path, ...],
    glossaries: tuple[Path, ...],
    in_full: bool,
    db: Path | None,
    as_of: str | None,
    as_json: bool,
    lang: Lang | None,
) -> int:
    """Check that the English and the Chinese say the same.

    Name two files in either order, one file that has both languages, or folders; that needs no database. With none,
    the knowledge base is checked. What was not compared is said first. Exits 1 if there is an error that has not been
    dismissed with `hkrules review`, and 2 if nothing was compared.
    """
    if paths:
        from hkrules.building.twin_files import read_for_comparing

        no_edition_of_files(as_of)
        documents, unread = read_for_comparing(paths, warn, stated_twins(twins, alone))
        extent = Extent.of(documents, unread)
    elif twins or alone:
        raise BadInput(TWINS_NEED_FILES)
    else:
        with KnowledgeBase(db, as_of) as kb:
            extent = Extent.stored(kb.reader, kb.documents())
            if not glossaries:
                stored = [finding for finding in kb.findings() if finding.origin != "lint"]
                return report_comparison(stored, extent, as_json, lang, in_full)
            documents = kb.texts()
    from hkrules.compare import compare_all
    from hkrules.link.glossary import load_glossary

    found = compare_all(documents, load_glossary(glossaries, documents))
    tracked = reviewed("compare", found, documents, db, warn) + reviewed("reviewer", [], documents, db, lambda _: None)
    return report_comparison(tracked, extent, as_json, lang, in_full)
