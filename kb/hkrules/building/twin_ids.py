"""Gives each English document and its Chinese twin one id: the English one's.

What the user has said comes first, then a shared name, then content. A pairing by hand is recorded as a repair on its
documents, which is how the next build knows of it.
"""

import os
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from hkrules.errors import BadInput
from hkrules.link.twin_documents import ENOUGH_WITH_NAMES, Profile, find_twins, likeness
from hkrules.messages.bilingual import LANGUAGES
from hkrules.model import LANGS, Lang
from hkrules.model.text import Document, Repair
from hkrules.store.catalogue import InputFile
from hkrules.store.database import PathLike, Reader
from hkrules.structure.known import known_documents

Twins: TypeAlias = Iterable[tuple[PathLike, PathLike | None]]
"""Two files (or ids) that are twins, in either order; or one and None, if it has no twin."""
Name: TypeAlias = tuple[str, Lang]
"""A document, by the id that it was read with and its language."""
Stated: TypeAlias = dict[Name, str]
"""The id that each one's twin is read with; "" for none."""

_BY_HAND = "twin-by-hand"
_UNRELATED = ENOUGH_WITH_NAMES
"""Below this likeness, two documents of one name give each other up for a real twin."""


class _Held(NamedTuple):
    file: InputFile
    document: Document
    read_as: str

    @property
    def name(self) -> Name:
        return self.read_as, self.document.lang


def remembered(reader: Reader, edition: str) -> Stated:
    """What earlier builds were told. That of the same edition prevails."""
    query = (
        "SELECT read_as, d.lang, result FROM repairs JOIN documents d ON d.id = document_id"
        " WHERE kind = ? ORDER BY d.edition = ?, d.edition"
    )
    return {(id, lang): twin for id, lang, twin in reader.rows(query, (_BY_HAND, edition))}


def pair(files: list[InputFile], twins: Twins = (), earlier: Stated | None = None) -> list[str]:
    """Rename documents so that twins, and only they, share an id. Gives a sentence on each pair found or in doubt."""
    held = [_Held(file, d, file.read_as.get(d.id, d.id)) for file in files for d in file.documents]
    for one in held:
        one.document.repairs = [repair for repair in one.document.repairs if repair.kind != _BY_HAND]
    by_hand = _by_hand(held, twins, earlier or {})
    spoken_for = {id(one.document) for group in by_hand for one in group}
    found, notes = _by_content([one for one in held if id(one.document) not in spoken_for])
    for group in (*by_hand, *found):
        _rename(group, held)
    return notes


def _by_hand(held: list[_Held], twins: Twins, earlier: Stated) -> list[list[_Held]]:
    groups = [group for first, second in twins for group in _named(held, first, second)]
    said = [one.name for group in groups for one in group]
    if twice := next((name for name in said if said.count(name) > 1), None):
        raise BadInput(f"{twice[0]} is given more than one twin")
    free = {one.name: one for one in reversed(held) if one.name not in said}
    for (id, lang), twin in earlier.items():
        if (id, lang) in free and not twin:
            groups.append([free.pop((id, lang))])
        elif lang == "en" and (id, "en") in free and (twin, "zh") in free:
            groups.append([free.pop((id, "en")), free.pop((twin, "zh"))])
    for group in groups:
        for one, other in zip(group, reversed(group), strict=True):
            twin = "" if other is one else other.read_as
            message = f"Paired by hand with {twin}" if twin else "Kept without a twin, by hand"
            one.document.repairs.insert(0, Repair(_BY_HAND, message, (0, 0), twin))
    return groups


def _named(held: list[_Held], first: PathLike, second: PathLike | None) -> list[list[_Held]]:
    if second is None:
        return [[one] for one in _meant(held, first)]
    both = {id(one.document): one for name in (first, second) for one in _meant(held, name)}
    en, zh = ([one for one in both.values() if one.document.lang == lang] for lang in LANGS)
    if not (en and zh):
        language = LANGUAGES["en" if en else "zh"].en
        raise BadInput(f"{first} and {second} are both in {language}; name an English text and a Chinese one")
    if len(en) != len(zh):
        raise BadInput(f"{first} and {second} hold different numbers of documents; name the two by their ids")
    return [list(group) for group in zip(en, zh, strict=True)]


def _meant(held: list[_Held], name: PathLike) -> list[_Held]:
    """The documents of a file, by its path or its name, or else those of an id."""
    given, path = os.fspath(name), os.path.realpath(os.path.expanduser(name))
    found = (
        [one for one in held if os.path.realpath(one.file.path) == path]
        or [one for one in held if os.path.basename(one.file.path) == given]
        or [one for one in held if given in (one.document.id, one.read_as)]
    )
    if not found:
        raise BadInput(f"{given} is named for pairing, but is not among the files or documents that were read")
    return found


def _by_content(held: list[_Held]) -> tuple[list[list[_Held]], list[str]]:
    if len({one.document.lang for one in held}) < 2:
        return [], []
    by_id: dict[str, list[_Held]] = {}
    for one in held:
        by_id.setdefault(one.document.id, []).append(one)
    by_document = {id(one.document): one for one in held}
    pool = list(_unsettled(list(by_id.values())))
    pairs, doubtful = find_twins(*([p for p in pool if p.document.lang == lang] for lang in LANGS))

    def names(*documents: Document) -> str:
        return " and ".join(os.path.basename(by_document[id(document)].file.path) for document in documents)

    pairs = [match for match in pairs if match.en.id != match.zh.id]
    notes = [f"{names(en, zh)} are twins by their content, as {en.id}" for en, zh, _ in pairs]
    notes += [
        f"{names(en, zh)} may be twins, but another text fits as well; say so with --twin"
        for en, zh, _ in doubtful
        if en.id != zh.id
    ]
    return [[by_document[id(en)], by_document[id(zh)]] for en, zh, _ in pairs], notes


def _unsettled(namesakes: list[list[_Held]]) -> Iterator[Profile]:
    """The documents with no twin of their name, and those whose namesake is plainly another text."""
    for group in namesakes if len(namesakes) > 1 else ():
        if group[0].document.id in known_documents() or (len(group) == 2 and group[0].file is group[1].file):
            continue
        profiles = [Profile(one.document) for one in sorted(group, key=lambda one: one.document.lang)]
        if len(profiles) == 1 or likeness(*profiles) < _UNRELATED:
            yield from profiles


def _rename(group: list[_Held], held: list[_Held]) -> None:
    """The group takes the id of its known or English document. Any other document with that id has to give it up."""
    id = min(group, key=lambda one: one.document.id not in known_documents()).document.id
    members = [one.document for one in group]
    strangers = [one for one in held if one.document.id == id and all(one.document is not d for d in members)]
    for one in strangers:
        names = (f"{id}-{one.document.lang}" + (f"-{n}" if n > 1 else "") for n in count(1))
        _give(one, next(name for name in names if all(other.document.id != name for other in held)))
    for one in group:
        _give(one, id)


def _give(one: _Held, id: str) -> None:
    if id != one.document.id:
        one.document.id, one.file.read_as[id] = id, one.read_as
