"""The same document and language met more than once.

A copy is kept once. A different text is never dropped: it is kept under another id, and the build says so.
"""

import re
from collections import defaultdict
from itertools import count
from pathlib import Path
from typing import NamedTuple

from hkrules.model.text import Document
from hkrules.store.catalogue import InputFile


class _Found(NamedTuple):
    file: InputFile
    document: Document

    @property
    def path(self) -> Path:
        return Path(self.file.path)


def settle(files: list[InputFile]) -> list[str]:
    """Leave each id and language with one document, and return a sentence for each thing that a user should know."""
    by_id = defaultdict(list)
    for file in files:
        for document in file.documents:
            by_id[document.id].append(_Found(file, document))
    taken = set(by_id)
    notes = []
    for id, found in by_id.items():
        # The official text is trusted over the restatement, and any other format over PDF; then the first given.
        found.sort(key=lambda f: (f.document.restatement, f.document.source.format == "pdf"))
        first, *others = _sets(_without_copies(found))
        for other in others:
            new_id = _free_id(id, other[0].path, first[0].path, taken)
            for f in other:
                f.document.id, f.file.read_as[new_id] = new_id, id
                rival = next((r for r in first if r.document.lang == f.document.lang), first[0])
                notes.append(
                    f"{f.path} holds another text of {id} ({f.document.lang}), kept as {new_id};"
                    f" {id} is the text in {rival.path}"
                )
    return notes + _alike(files)


def _wording(document: Document) -> list[tuple[str, str]]:
    return [(clause.label, clause.text) for clause in document.clauses]


def _without_copies(found: list[_Found]) -> list[_Found]:
    kept: list[_Found] = []
    for f in found:
        same_language = (k for k in kept if k.document.lang == f.document.lang)
        if original := next((k for k in same_language if _wording(k.document) == _wording(f.document)), None):
            f.file.documents = [document for document in f.file.documents if document is not f.document]
            said = f"{f.document.id} ({f.document.lang}) is the same text as in {original.path}"
            f.file.reason = f"{f.file.reason}; {said}" if f.file.reason else said
        else:
            kept.append(f)
    return kept


def _sets(found: list[_Found]) -> list[list[_Found]]:
    """Sets with each language at most once. Two languages of one folder and format stay together, as twins."""

    def join(sets: list[list[_Found]], group: list[_Found]) -> None:
        langs = {f.document.lang for f in group}
        room = next((held for held in sets if not any(f.document.lang in langs for f in held)), None)
        if room is None:
            sets.append(group)
        else:
            room += group

    neighbours: defaultdict[tuple[Path, str], list[list[_Found]]] = defaultdict(list)
    for f in found:
        join(neighbours[f.path.parent, f.path.suffix], [f])
    sets: list[list[_Found]] = []
    for groups in neighbours.values():
        for group in groups:
            join(sets, group)
    return sets


def _free_id(id: str, path: Path, rival: Path, taken: set[str]) -> str:
    """An id that says how the file differs from its rival: `cap486-xml`, `fees-2024`, else `fees-2`."""
    difference = path.parent.name if path.parent != rival.parent else path.suffix if path.suffix != rival.suffix else ""
    tag = re.sub(r"\W+", "-", difference.lower()).strip("-")
    new_id = f"{id}-{tag}"
    if not tag or new_id in taken:
        new_id = next(numbered for n in count(2) if (numbered := f"{id}-{n}") not in taken)
    taken.add(new_id)
    return new_id


def _alike(files: list[InputFile]) -> list[str]:
    """Copies whose names gave them different ids. Both stay, since either id may be cited."""
    first: dict[str, InputFile] = {}
    return [
        f"{file.path} is a copy of {first[file.sha256].path}; both are kept"
        for file in files
        if file.documents and file.sha256 and first.setdefault(file.sha256, file) is not file
    ]
