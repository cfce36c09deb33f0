"""Defined terms, with their meanings, translations and scopes."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache

from hkrules.model import Lang, Span
from hkrules.model.meaning import Definition
from hkrules.model.text import Clause, Document
from hkrules.parse import scanner
from hkrules.parse.glossaries import read_glossaries
from hkrules.parse.meanings import entry_meaning, inline_meaning, spelled_out
from hkrules.parse.scanner import Phrase, Word
from hkrules.parse.scopes import Scopes
from hkrules.parse.sentences import sentences, trimmed
from hkrules.read.folding import fold

# A clause with none of these defines nothing, unless it is an entry in a list of terms.
_HINTS = {
    "en": re.compile(r"""["“”‘\u3400-\u9fff]| '| mean|efers to|after|\([A-Z]{2}"""),
    "zh": re.compile(r'[「『"“]|[稱称謂谓]|[(（][A-Za-z][^()（）]{2}|[:：] ?[係系是]?指'),
}
_TRIGGERS = {
    "en": r"""^|(?<=[.;—] )[A-Za-z]|(?<=—)[A-Za-z]|["(]|(?<= )'|\b[Rr]eferences? """,
    "zh": r'^|(?<=[。；—])|[「『"(]|所[稱謂]|(?<=[法例則])稱',
}
_LIST_OF_TERMS = re.compile(
    r"(?i:\b(?:terms|expressions|words)\b.{0,90}\b(?:defined|meanings?)\b|\bdefinitions\b|context otherwise requires)"
    r"|文[意義]另有|(?:用詞|名詞|用語|詞語).{0,12}(?:定義|[涵含意]義)"
)
_TERMS = {"QUOTED", "BARE", "PLAIN", "NAMED", "CAPTION", "SHORT", "INITIALS"}
_ONLY_SCOPE = re.compile(
    r"[,， ]*(?:(?:一詞|之處)?，?$|as |referred|used|mentioned|herein"
    r"|(?:in|under) (?:th[ei]s|the pre|(?i:(?:sub)?para|art)))"
)
_ARTICLE = re.compile(r"(?:the|this|these|an?) (?=[A-Z])")


def read_definitions(document: Document) -> None:
    """Fill each clause's `definitions`. The references must have been read, since they give the scopes."""
    reader = _Reader(document)
    for clause in document.clauses:
        found: dict[str, Definition] = {}
        for definition in reader.read(clause):
            found.setdefault(definition.term, definition)
        clause.definitions = list(found.values())
    for clause, definition in read_glossaries(document, reader.scopes):
        if clause.table or not _has_entry(clause, definition):
            clause.definitions.append(definition)
    if document.clauses:
        document.clauses[0].definitions += _in_title(document)


def _has_entry(clause: Clause, definition: Definition) -> bool:
    """The grammar has read a term in the same words already."""
    return any(
        found.span[0] < definition.span[1] and definition.span[0] < found.span[1] for found in clause.definitions
    )


def _in_title(document: Document) -> list[Definition]:
    """A title is no clause, so a term that it defines goes to the first clause, with an empty span."""
    text = fold(document.title)
    return [
        Definition(document.title[start:end], document.title[slice(*meaning)], (0, 0))
        for phrase in _scanner(document.lang).scan(text)
        if phrase.rule == "inline"
        for (start, end), _ in _terms(phrase.words, document.title, text)
        for meaning in [inline_meaning(text, (0, phrase.span[0]), text[start:end], document.lang)]
    ]


@cache
def _scanner(lang: Lang) -> scanner.Scanner:
    return scanner.Scanner(scanner.load(f"definitions-{lang}", "definition"), "definition", _TRIGGERS[lang])


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.scopes = Scopes(document)
        lead_ins = [clause for clause in document.clauses if _introduces_terms(clause)]
        self._lead_ins = {clause.position for clause in lead_ins}
        self._holders_of_lists = {holder for clause in lead_ins for holder in (clause.position, clause.parent)}

    def read(self, clause: Clause) -> Iterator[Definition]:
        if clause.table:
            return
        listed = clause.kind == "definition" or self._is_in_list_of_terms(clause)
        if clause.kind == "contents" or not (listed or _HINTS[self.document.lang].search(clause.text)):
            return
        text = fold(clause.text)
        scanner = _scanner(self.document.lang)
        start = 0
        spans: list[Span] = []
        while phrase := next(scanner.scan(text, start), None):
            if not _defines(phrase, clause, text, listed):
                start = phrase.span[0] + 1
                continue
            start = phrase.span[1]
            spans = spans or sentences(text, self.document.lang)
            first, last = (spans[max(bisect_left(spans, (at + 1, 0)) - 1, 0)] for at in (phrase.span[0], start - 1))
            yield from self._definitions(phrase, clause, text, (first[0], last[1]), listed)

    def _is_in_list_of_terms(self, clause: Clause) -> bool:
        if clause.parent not in self._holders_of_lists:
            return False
        lead = self.scopes.outline.lead_in(clause)
        return lead is not None and lead.position in self._lead_ins

    def _definitions(
        self, phrase: Phrase, clause: Clause, text: str, sentence: Span, listed: bool
    ) -> Iterator[Definition]:
        terms = _terms(phrase.words, clause.text, text)
        if not terms:
            return
        if phrase.rule in ("inline", "initials"):
            term = text[slice(*terms[0][0])]
            meaning = clause.words(inline_meaning(text, (sentence[0], phrase.span[0]), term, self.document.lang))
            scope = self.scopes.stated(clause, phrase.span)
        else:
            owns_clause = phrase.span[0] == 0 and (listed or clause.kind == "definition")
            end = len(text) if owns_clause else sentence[1]
            meaning = entry_meaning(self.scopes.outline, clause, (_meaning_start(phrase.words), end))
            is_local = phrase.rule in ("plain", "caption") and not listed and "(" in clause.label
            named = [word for word in phrase.words if word.type in _TERMS or word.type == "TRANSLATION"]
            around = [(sentence[0], named[0].start), (named[-1].end, phrase.span[1])]
            scope = self.scopes.of_entry(clause, around, is_local)
        singulars = {clause.words(span) + "s" for span, _ in terms}
        for span, translation in terms:
            if meaning and clause.words(span) not in singulars:
                yield Definition(clause.words(span), meaning, span, translation, list(scope))


def _introduces_terms(clause: Clause) -> bool:
    return clause.text.endswith((":", "：", "-", "—")) and bool(_LIST_OF_TERMS.search(fold(clause.text[-200:])))


def _defines(phrase: Phrase, clause: Clause, text: str, listed: bool) -> bool:
    """Whether a phrase is a definition where it stands. The forms with no verb or no quotes need more to go on."""
    start, end = phrase.span
    if phrase.rule == "headword":
        leads_on = text[end:].lstrip(" ,，").startswith(("—", "-", "see", "見")) or end == len(text)
        is_glossed = phrase.words[-1].type == "TRANSLATION"
        return start == 0 and (listed or (clause.kind == "paragraph" and leads_on and is_glossed))
    if phrase.rule == "caption":
        return start == 0 and clause.kind != "item" and (listed or phrase.words[-1].type == "MEANS")
    if phrase.rule == "plain":
        term = next(word.text for word in phrase.words if word.type == "PLAIN")
        return start == 0 and (listed or term[0].isupper()) and (listed or phrase.words[-1].text != "refers to")
    if phrase.rule == "initials":
        return spelled_out(text, start, phrase.words[1].text) is not None
    if phrase.rule == "inline":
        return start > 0
    return True


def _terms(words: tuple[Word, ...], original: str, text: str) -> list[tuple[Span, str]]:
    """Each term's span, less its quotes and article, with its translation."""
    terms: list[tuple[Span, str]] = []
    for word in words:
        if word.type == "TRANSLATION" and terms:
            terms[-1] = (terms[-1][0], original[slice(*trimmed(text, word.start + 1, word.end - 1, ' "「」'))])
        elif word.type in _TERMS:
            quote = word.type == "QUOTED"
            start, end = trimmed(text, word.start + quote, word.end - quote, " ,*")
            article = _ARTICLE.match(text, start, end) if word.type != "BARE" and words[0].type == "OPEN" else None
            if start < end:
                terms.append(((article.end() if article else start, end), ""))
    return terms


def _meaning_start(words: tuple[Word, ...]) -> int:
    """A bare "means" adds nothing, but "includes" and "in relation to a port" are part of the meaning."""
    last = words[-1]
    if last.type == "CONSTRUED":
        return last.end
    qualifier = next((word for word in words if word.type == "QUALIFIER"), None)
    if qualifier and not _ONLY_SCOPE.match(qualifier.text):
        return qualifier.start
    return last.start if last.type == "INCLUDES" else last.end
