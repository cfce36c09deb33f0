"""One edition's linked documents to rows, in steps that the next build can reuse (see `store.row_reuse`)."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING

from hkrules.building.input_files import reader_fingerprint
from hkrules.link.document_names import parent_rulebook
from hkrules.link.twins import align
from hkrules.model.text import Document
from hkrules.store.catalogue import Edition, InputFile
from hkrules.store.finding_rows import add_findings, add_glossary
from hkrules.store.tracked_findings import track

if TYPE_CHECKING:
    from hkrules.link.glossary import Glossary
    from hkrules.store.writer import Writer

_BESIDE_THE_TEXT = [field.name for field in fields(Document) if field.name not in ("source", "clauses")]


def write_edition(
    writer: "Writer", edition: Edition, files: list[InputFile], terms: "Glossary", on_done: Callable[[float], None]
) -> None:
    """Store the documents, then whatever is worked out from them. `on_done` is told the share that has been checked.

    A table computed at build time is declared in `store.schema.TABLES` and filled with `writer.add`: here if it rests
    on the whole edition, and in `_write_versions` if on one document.
    """
    documents = [document for file in files for document in file.documents]
    keys = _keys(edition, files)
    writer.add_edition(edition, files, keys)
    add_glossary(writer, edition.date, terms.learn(documents))
    by_id = defaultdict(list)
    for document in documents:
        by_id[document.id].append(document)
    listed = _digest(terms.entries)
    for done, versions in enumerate(by_id.values(), 1):
        key = _digest("versions", listed, [keys[version.id, version.lang] for version in versions])
        writer.steps.run(key, partial(_write_versions, writer, edition.date, versions, terms))
        on_done(done / len(by_id))


def _write_versions(writer: "Writer", edition: str, versions: list[Document], terms: "Glossary") -> None:
    """What comes of one document's language versions. It must depend on nothing but its arguments."""
    # Reading files without building needs neither of these.
    from hkrules.compare import compare_all
    from hkrules.lint import lint

    if len(versions) == 2:
        en, zh = sorted(versions, key=lambda version: version.lang)
        writer.add_twins(en, zh, align(en, zh))
    add_findings(writer, edition, track("compare", compare_all(versions, terms), versions))
    add_findings(writer, edition, track("lint", lint(versions), versions))


def _keys(edition: Edition, files: list[InputFile]) -> dict[tuple[str, str], str]:
    """For each document, a digest of what it was read from, and of all that linking it to the others gave it."""
    code = edition.date, edition.reader, reader_fingerprint()
    own: dict[tuple[str, str], str] = {}
    for file in files:
        for place, document in enumerate(file.documents):
            source = file.sha256 or document.source.text, document.source.name, place, len(document.clauses)
            links = [(clause.position, clause.references, clause.terms) for clause in document.clauses]
            about = [getattr(document, name) for name in _BESIDE_THE_TEXT]
            own[document.id, document.lang] = _digest(code, source, about, links)
    # Whom a duty binds is read in the definitions of the rulebook that its document is made under.
    parents = {name: (parent.id, name[1]) for name in own if (parent := parent_rulebook(name[0]))}
    return {name: _digest(key, own.get(parents.get(name, name))) for name, key in own.items()}


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="backslashreplace")).hexdigest()[:32]
