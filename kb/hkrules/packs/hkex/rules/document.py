"""The rules of a document that topics rest on."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from hkrules.model import Lang, Span
from hkrules.model.rules import NOTE, Band, Rule
from hkrules.model.text import Clause, Document
from hkrules.packs.hkex.rules.conditions import VALUES, flags_in
from hkrules.packs.hkex.rules.contracts import with_tie_breaks
from hkrules.packs.hkex.rules.sentence import Sentence, Setting
from hkrules.packs.hkex.rules.table_rules import TableReader, fact_named
from hkrules.packs.hkex.rules.terms import holds
from hkrules.parse.effect import period_in
from hkrules.parse.formulas.cells import CellReader
from hkrules.parse.formulas.tokens import vocabulary
from hkrules.parse.sentences import sentences
from hkrules.read.folding import fold

_LONGEST_LIST = 12
_LEADS_ON = tuple(":-—,：，")
_LIMITING = {"IF", "UNLESS", "NOT", "ONLY", "UNTIL", "WITHOUT", "DURING", "GROUP", "LEVEL"}


def read_elsewhere(source: Document, clause: Clause, span: Span, skip: list[Span], target_id: str = "") -> list[Rule]:
    """The rules that one sentence of any document states; none unless every word of it is read.

    The caller accounts for the words in `skip`, such as dates of effect, and for which document is amended.
    """
    folded = fold(clause.text)
    rules = _sentence_without(skip, clause, folded, span, source.lang).wholly(Setting(), VALUES) or []
    return [] if any(rule.unread for rule in rules) else [rule for rule in rules if rule.subject != NOTE]


def _sentence_without(skip: Sequence[Span], clause: Clause, folded: str, span: Span, lang: Lang) -> Sentence:
    cuts = sorted(part for part in skip if holds(span, part))
    gaps = zip([span[0], *(end for _, end in cuts)], [*(start for start, _ in cuts), span[1]], strict=True)
    words = vocabulary("hkex/provisions", lang)
    tokens = [token for gap in gaps if gap[0] < gap[1] for token in words.tokens(folded, gap)]
    return Sentence(clause, folded, span, tokens)


class DocumentReader:
    """Walks a document, handing each provision the conditions that its headings and lead-ins set."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.words = vocabulary("hkex/provisions", document.lang)
        self.passed_down: dict[int | None, Setting] = {None: Setting()}
        self.lead_ins: dict[int | None, Setting] = {}
        """For each parent, the lead-in paragraph that is in force among its children."""
        self.values = dict(VALUES)
        """What each fact can be, so far as the text has said."""
        self.handed_down: defaultdict[int, list[Span]] = defaultdict(list)
        """For each lead-in, the words that give its items their modality."""
        for clause in document.clauses:
            for marker in (statement.marker for statement in clause.statements if statement.modality):
                if marker and marker.position != clause.position:
                    self.handed_down[marker.position].append(marker.span)

    def read(self) -> None:
        for clause in self.document.clauses:
            if clause.kind == "paragraph":
                self.lead_ins.pop(clause.parent, None)
            setting = self.passed_down[clause.parent] | self.lead_ins.get(clause.parent, Setting())
            folded = fold(clause.text)
            own = Setting()
            if clause.table:
                CellReader(folded, self.document.lang, partial(fact_named, self.words)).read_table(clause)
                clause.rules = list(TableReader(clause, folded, self.words, setting).rules())
                self._learn_values(clause)
            elif clause.titled or clause.kind in ("part", "heading"):
                own = self._title(clause, folded)
            elif clause.kind in ("clause", "paragraph"):
                own = self._prose(clause, folded, setting)
                if clause.kind == "paragraph":
                    self.lead_ins[clause.parent] = own
            self.passed_down[clause.position] = replace(setting, cues=frozenset()) | own

    def _learn_values(self, table: Clause) -> None:
        for test in (test for rule in table.rules for test in rule.when if test.fact in ("level", "group")):
            if not isinstance(test.accepts, Band):
                self.values[test.fact] = list(dict.fromkeys([*self.values.get(test.fact, []), *test.accepts]))

    def _title(self, clause: Clause, folded: str) -> Setting:
        """A title's other words only name its subject, unless one of them limits it."""
        tokens = self.words.tokens(folded)
        if setting := Sentence(clause, folded, (0, len(folded)), tokens).as_lead_in():
            return Setting(setting.tests, cues=setting.cues)
        unsure = any(token.type in _LIMITING for token in tokens)
        return Setting(flags_in(tokens), (clause.text,) if unsure else (), unsure=unsure)

    def _dated(self, clause: Clause, folded: str, span: Span, setting: Setting) -> list[Rule] | None:
        """The rules of a sentence that has its own dates of effect. While in force, they displace an undated rule."""
        if not (period := period_in(clause.text, span, self.document.lang)):
            return None
        setting |= Setting({test.fact: test for test in period.tests})
        rules = _sentence_without(period.spans, clause, folded, span, self.document.lang).wholly(setting, self.values)
        return rules and [
            rule
            if rule.subject == NOTE
            else replace(rule, detail=tuple((dict(rule.detail) | {"prevails": ""}).items()))
            for rule in rules
        ]

    def _prose(self, clause: Clause, folded: str, setting: Setting) -> Setting:
        """Read a paragraph's sentences, and return what its last one sets for the provisions that follow."""
        clause.rules = []
        spans = sentences(folded, self.document.lang)
        following = self.document.clauses[clause.position + 1 : clause.position + 2]
        leads_on = folded.endswith(_LEADS_ON) or any(other.table for other in following)
        items = self.document.clauses[max(clause.position - _LONGEST_LIST, 0) : clause.position]
        is_item = clause.parent is not None and clause.label.endswith(")")
        siblings = [rule for item in items if is_item and item.parent == clause.parent for rule in item.rules]
        for span in spans:
            sentence = Sentence(clause, folded, span, tokens := self.words.tokens(folded, span))
            last = leads_on and span == spans[-1]
            if last and (lead_in := sentence.as_lead_in(self.handed_down[clause.position])):
                return lead_in
            before = setting | Setting(earlier=(*siblings, *clause.rules))
            rules = self._dated(clause, folded, span, before) or sentence.rules(before, self.values)
            clause.rules = with_tie_breaks(clause.rules + rules)
            if last and not any(rule.formula is not None for rule in rules):
                return Setting(flags_in(tokens), (clause.words(span),), frozenset(t.type for t in tokens), unsure=True)
            setting |= Setting(cues=sentence.types)
            for manner in (rule for rule in rules if rule.subject == "manner"):
                setting |= Setting({test.fact: test for test in manner.when}, manner.unread)
        return Setting()
