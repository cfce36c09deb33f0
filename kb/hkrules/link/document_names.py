"""The loaded documents, found by the names that references give them."""

import re
from collections import defaultdict

from hkrules.model import LANGS, Lang
from hkrules.model.text import Document
from hkrules.parse.divisions import ANNEXES, division_of
from hkrules.parse.outline import Outline
from hkrules.parse.titles import title_key
from hkrules.structure.known import KnownDocument, known_documents

_SHORT_TITLE = re.compile(r"may be cited as the ([^.;]+)|可引[稱称][為为]《([^》]+)》")
_OPENING_CLAUSES = 12
"""A short title is given at the very start."""
# Many rulebooks are "the Rules"; a file that happens to be called that is not the one meant.
_COMMON_NOUNS = {
    "",
    "act",
    "code",
    "law",
    "ordinance",
    "procedures",
    "regulation",
    "regulations",
    "rules",
    "規則",
    "條例",
}


def parent_rulebook(document_id: str) -> KnownDocument | None:
    """The rules that a known document is made under, as trading procedures are under an exchange's rules."""
    known = known_documents().get(document_id)
    others = (other for other in known_documents().values() if known and other.rulebook == known.rulebook)
    return next((other for other in others if other is not known and _is_whole_rulebook(other)), None)


def _is_whole_rulebook(known: KnownDocument) -> bool:
    return bool({*known.names["en"]} & {*known.rulebook_names["en"]})


class Library:
    def __init__(self, documents: list[Document]) -> None:
        self.outlines = [Outline(document) for document in documents]
        self._versions: dict[str, list[Outline]] = defaultdict(list)
        self._named: dict[tuple[str, str], set[str]] = defaultdict(set)
        """Ids by name and annex: a schedule on its own is found by its rulebook's name together with its number."""
        self.annexes: dict[str, str] = {}
        """The schedule or appendix that a document is."""
        for outline in self.outlines:
            self._add(outline)

    def _add(self, outline: Outline) -> None:
        document = outline.document
        self._versions[document.id].append(outline)
        known = known_documents().get(document.id)
        annex = division_of(known.names["en"][0] if known else document.title)
        if annex.startswith(ANNEXES):
            self.annexes[document.id] = annex
        for name in _known_names(known, annex) if known else _stated_names(document):
            self._named[title_key(name), annex if known else ""].add(document.id)

    def versions(self, document_id: str, lang: Lang) -> list[Outline]:
        """A document's language versions, the one in `lang` first."""
        return sorted(self._versions.get(document_id, ()), key=lambda outline: outline.document.lang != lang)

    def find(self, name: str, division: str) -> str | None:
        """The id of the one loaded document that has this name and can hold this division."""
        key = title_key(name)
        found = self._named.get((key, division)) or self._named.get((key, ""), set())
        return next(iter(found)) if len(found) == 1 else None


def _known_names(known: KnownDocument, annex: str) -> list[str]:
    own = [] if annex else [name for lang in LANGS for name in (known.title[lang], *known.names[lang])]
    shares_name = annex or _is_whole_rulebook(known)
    return own + [name for lang in LANGS for name in known.rulebook_names[lang] if shares_name]


def _stated_names(document: Document) -> list[str]:
    cited = (_SHORT_TITLE.search(clause.text) for clause in document.clauses[:_OPENING_CLAUSES])
    names = [document.title, document.id, *(title[1] or title[2] for title in cited if title)]
    return [name for name in names if title_key(name) not in _COMMON_NOUNS]
