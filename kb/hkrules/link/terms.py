"""Uses of defined terms, each tied to the definition that is in scope where it stands."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hkrules.link.document_names import Library, parent_rulebook
from hkrules.model.meaning import Definition, TermUse
from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold

_BOUNDARY = re.compile(r"\b")
_WORD_BEFORE = re.compile(r"[a-z,] [A-Z][a-z]+ $")
_WORD_AFTER = re.compile(r" (?!Rules?\b|Articles?\b)[A-Z][a-z]")
_SENTENCE_START = re.compile(r"(?:^|[.:;!?—\t\n] ?)$")
_LONGEST_TERM = 120
_LOOK_BACK = 30


class _Sense(NamedTuple):
    position: int
    document: str
    definition: Definition


class Vocabulary:
    """The terms that hold in one document: its own, then those of the rulebook that it is made under."""

    def __init__(self, document: Document, library: Library) -> None:
        self._document = document
        self._senses: dict[str, dict[str | None, list[_Sense]]] = defaultdict(lambda: defaultdict(list))
        """By term and then by the label of a scope: "" for the whole document and None for another document's."""
        self._add(document)
        if parent := parent_rulebook(document.id):
            for version in library.versions(parent.id, document.lang):
                if version.document.lang == document.lang:
                    self._add(version.document)
        self._terms = {form: term for term in self._senses for form in _forms(term, document.lang)}
        self._terms |= {term: term for term in self._senses}
        self._terms |= dict.fromkeys(self._narrower_names() - self._terms.keys(), "")
        end = r"(?![\w]|-[a-z])" if document.lang == "en" else ""
        self._pattern = re.compile(_trie(sorted(self._terms)) + end) if self._terms else None

    def _add(self, source: Document) -> None:
        for clause in source.clauses:
            for definition in clause.definitions:
                own: list[str | None] = [*definition.scope] or [""]
                scopes = own if source is self._document else [] if definition.scope else [None]
                for scope in scopes if len(definition.term) <= _LONGEST_TERM else ():
                    self._senses[fold(definition.term)][scope].append(_Sense(clause.position, source.id, definition))

    def _narrower_names(self) -> set[str]:
        """Where 莊家 is made to mean only 一般莊家, neither that nor its like, 主要莊家, is a use of it."""
        names = set()
        for term, scopes in self._senses.items():
            for sense in (senses[0] for senses in scopes.values()):
                meaning = fold(sense.definition.meaning[:80])
                narrower = term in meaning and re.match(rf'[「"]?(\w{{1,6}}{re.escape(term)})(?:[」"]|$)', meaning)
                if narrower:
                    names.add(narrower[1])
                    names |= {other.partition(term)[0] + term for other in self._senses if term in other}
        return names

    def uses(self, clause: Clause) -> Iterator[TermUse]:
        if self._pattern is None or clause.kind == "contents":
            return
        text = fold(clause.text)
        if not (found := self._pattern.search(text)):
            return
        taken = [definition.span for definition in clause.definitions]
        taken += [reference.span for reference in clause.references if reference.document]
        skipped = {offset for start, end in set(taken) for offset in range(start, end)}
        labels = [holder.label for holder in self._document.lineage(clause) if holder.label]
        start = found.start()
        while found := self._pattern.search(text, start):
            # Checked apart, because an expression that opens with a boundary is searched for several times as slowly.
            if self._document.lang == "en" and not _BOUNDARY.match(text, found.start()):
                start = found.start() + 1
                continue
            start = found.end()
            if found.start() in skipped or not self._terms[found[0]]:
                continue
            use = self._use(found, clause, labels)
            if use is None:
                start = found.start() + 1
            elif self._document.lang == "zh" or _stands_alone(use, text, clause):
                start = use.span[1]
                yield use

    def _use(self, found: re.Match[str], clause: Clause, labels: list[str]) -> TermUse | None:
        """The longest term at this place that has a definition in scope."""
        while self._pattern:
            scopes = self._senses.get(self._terms[found[0]], {})
            for scope in (*labels, "", None):
                if senses := scopes.get(scope):
                    # A term that is defined again takes its latest meaning.
                    latest = bisect_right(senses, clause.position, key=lambda sense: sense.position) - 1
                    sense = senses[max(latest, 0) if scope is not None else 0]
                    return TermUse(sense.definition.term, found.span(), sense.document, sense.position)
            end = found.end() - 1 if self._document.lang == "zh" else found.string.rfind(" ", *found.span())
            if end <= found.start() or not (shorter := self._pattern.match(found.string, found.start(), end)):
                break
            found = shorter
        return None


def _stands_alone(use: TermUse, text: str, clause: Clause) -> bool:
    """Whether the words are the term, and not a piece of a longer name such as "Exchange" in "Exchange Fee"."""
    start, end = use.span
    if not text[start].isupper():
        return True
    if use.term[0].islower():
        return bool(_SENTENCE_START.search(text, max(start - 2, 0), start)) and not _WORD_AFTER.match(text, end)
    if clause.titled or clause.kind in ("heading", "part", "table") or use.term.isupper():
        return True
    return not _WORD_AFTER.match(text, end) and not _WORD_BEFORE.search(text, max(start - _LOOK_BACK, 0), start)


def _forms(term: str, lang: str) -> Iterable[str]:
    """The term as running text writes it: in the other number, and with the other initial where case is free."""
    if lang == "zh":
        return ()
    cases = [term]
    if term[0].islower():
        cases.append(term[0].upper() + term[1:])
    elif " " in term and term[1:].islower():
        cases.append(term.lower())
    return [form for case in cases for form in (case, *_other_numbers(case))]


def _other_numbers(term: str) -> Iterator[str]:
    head, of, tail = term.partition(" of ")
    if of:
        yield from (form + of + tail for form in _other_numbers(head))
    elif re.search("[^aeiou]y$", term):
        yield term[:-1] + "ies"
    elif term.endswith(("ss", "x", "ch", "sh")):
        yield term + "es"
    elif not term.endswith("s"):
        yield term + "s"
    elif " " in term:  # one word in the plural, such as Rules or Securities, is another thing in the singular
        yield re.sub("ies$", "ys", term)[:-1]


def _trie(words: list[str]) -> str:
    """A regular expression for the longest of some sorted words, which costs the same however many there are."""
    branches: dict[str, list[str]] = defaultdict(list)
    for word in words:
        if word:
            branches[word[0]].append(word[1:])
    choices = [
        re.escape(first + rests[0]) if len(rests) == 1 else re.escape(first) + _trie(rests)
        for first, rests in branches.items()
    ]
    optional = "?" if not words[0] else ""
    return choices[0] if len(choices) == 1 and not optional else f"(?:{'|'.join(choices)}){optional}"
