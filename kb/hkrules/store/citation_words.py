"""A citation as a person would write it: "Options Trading Rules, Second Schedule, rule 3(a)"."""

import re
from collections import Counter
from functools import cached_property
from itertools import product

from hkrules.model import LANGS, Lang
from hkrules.store.catalogue import Catalogue, Entry
from hkrules.store.database import Reader
from hkrules.structure.known import known_documents

_UNIT = {
    "en": re.compile(
        r"\b(rule|article|section|regulation|paragraph|clause|procedure|principle)s? ?[A-Z]?\d", re.IGNORECASE
    ),
    "zh": re.compile(r"第[^，。條条項项段點点]{1,12}([條条項项段點点])"),
}
_USUAL_UNIT = {"en": "rule", "zh": "條"}
_NUMBERED = re.compile(r"[A-Z]{0,3}\d|\(|[IVXLC]+\b|[A-Z]\b")
_LABEL = r"[^\s:,;，。；：、“”\"'（）]*[\w)]"


class CitationWords:
    """For the documents of one catalogue. A citation of any other document is given back as it is."""

    def __init__(self, reader: Reader, catalogue: Catalogue) -> None:
        self._reader = reader
        self._entries = {(entry.id, entry.lang): entry for entry in (*catalogue.held, *catalogue.select())}
        self._units: dict[tuple[str, Lang], str] = {}

    def cite(self, citation: str, lang: Lang) -> str:
        id, _, label = citation.partition(":")
        if not self._entry(id, lang):
            return citation
        name = self.document(id, lang)
        if not label:
            return name
        return f"{name}{', ' if lang == 'en' else ' ' * name[-1].isascii()}{self.provision(citation, lang)}"

    def document(self, id: str, lang: Lang) -> str:
        """Its short name. The id is added where another document has the same title."""
        if not (entry := self._entry(id, lang)):
            return id
        if known := known_documents().get(id):
            name, *subject = re.split("[:：]", known.title[lang])
            rulebook = known.rulebook_names[lang][0] if subject else ""
            return name if rulebook in name else f"{rulebook}{', ' * (lang == 'en')}{name}"
        title = " ".join(entry.title.split()) or id
        return f"{title} ({id})" if self._titles[entry.title] > 1 else title

    def provision(self, citation: str, lang: Lang) -> str:
        """The part after the document's name: "rule 3(a)", 第3(a)條."""
        id, _, label = citation.partition(":")
        if not (_NUMBERED.match(label) or re.search(r"\d", label)):
            return label.replace("-", " ") if label.islower() else label
        if re.match(r"[A-Za-z]{4}|[^\x00-\x7f]", label):  # it names its own kind, as "Chapter 3" does
            return label
        unit = self._unit(id, lang)
        return f"{unit} {label}" if lang == "en" else f"第{label}{unit}"

    def within(self, sentence: str, lang: Lang, known: str = "") -> str:
        """A sentence with its citations in words. The document last named, at first `known`, is not named again."""

        def worded(found: re.Match[str]) -> str:
            nonlocal known
            citation = found[0]
            while citation.count(")") > citation.count("("):
                citation = citation[: citation.rindex(")")]
            before, known = known, citation.partition(":")[0]
            return (self.provision if known == before else self.cite)(citation, lang) + found[0][len(citation) :]

        return self._citation.sub(worded, sentence)

    def read(self, words: str) -> str | None:
        """The citation that `cite` would write as these words, in either language; None if there is none."""
        for id, lang in product({id for id, _ in self._entries}, LANGS):
            if words.startswith(name := self.document(id, lang)):
                rest = words.removeprefix(name).strip(", ")
                for label in (rest.partition(" ")[2], rest[1:-1], rest, rest.replace(" ", "-")):
                    if label and self.cite(f"{id}:{label}", lang) == words:
                        return f"{id}:{label}"
        return None

    def _entry(self, id: str, lang: Lang) -> Entry | None:
        return self._entries.get((id, lang)) or self._entries.get((id, "zh" if lang == "en" else "en"))

    def _unit(self, id: str, lang: Lang) -> str:
        """What the document calls its provisions: as it prints their numbers, or else as it refers to them."""
        if (id, lang) not in self._units:
            said: Counter[str] = Counter()
            if entry := self._entries.get((id, lang)):
                printed = "SELECT number FROM clauses WHERE document_id = ? AND kind = 'clause' LIMIT 200"
                referred = (
                    "SELECT words FROM cross_references WHERE clause_id BETWEEN ?1 AND ?1 + ?2"
                    " AND document = ?3 AND lang = ?4 AND instr(target, ?3 || ':') = 1 LIMIT 200"
                )
                for sql, values in (printed, [entry.row]), (referred, [entry.first_clause_id, entry.clauses, id, lang]):
                    found = (_UNIT[lang].search(words) for (words,) in self._reader.rows(sql, values))
                    said = said or Counter(match[1].lower() for match in found if match)
            unit = said.most_common(1)[0][0] if said else _USUAL_UNIT[lang]
            self._units[id, lang] = "Article" if unit == "article" else unit
        return self._units[id, lang]

    @cached_property
    def _titles(self) -> Counter[str]:
        return Counter(title for _, title in {(entry.id, entry.title) for entry in self._entries.values()})

    @cached_property
    def _citation(self) -> re.Pattern[str]:
        ids = sorted({id for id, _ in self._entries}, key=len, reverse=True)
        return re.compile(rf"(?<![A-Za-z0-9_-])(?:{'|'.join(map(re.escape, ids))}):{_LABEL}", re.ASCII)
