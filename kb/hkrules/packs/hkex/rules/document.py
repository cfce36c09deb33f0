"""The rules of a document that topics rest on."""

from dataclasses import replace
from functools import partial

from hkrules.model.text import Clause, Document
from hkrules.packs.hkex.rules.conditions import flags_in
from hkrules.packs.hkex.rules.sentence import Setting, read_lead_in, read_sentence
from hkrules.packs.hkex.rules.table_rules import TableReader, fact_named
from hkrules.parse.formulas.cells import CellReader
from hkrules.parse.formulas.tokens import vocabulary
from hkrules.parse.sentences import sentences
from hkrules.read.folding import fold

_LEADS_ON = tuple(":-—,：，")
_LIMITING = {"IF", "UNLESS", "NOT", "DURING", "GROUP", "LEVEL"}


class DocumentReader:
    """Walks a document, handing each provision the conditions that its headings and lead-ins set."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.words = vocabulary("hkex/provisions", document.lang)
        self.passed_down: dict[int | None, Setting] = {None: Setting()}
        self.lead_ins: dict[int | None, Setting] = {}
        """For each parent, the lead-in paragraph that is in force among its children."""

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
            elif clause.titled or clause.kind in ("part", "heading"):
                own = self._title(clause, folded)
            elif clause.kind in ("clause", "paragraph"):
                own = self._prose(clause, folded, setting)
                if clause.kind == "paragraph":
                    self.lead_ins[clause.parent] = own
            self.passed_down[clause.position] = replace(setting, cues=frozenset()) | own

    def _title(self, clause: Clause, folded: str) -> Setting:
        """A title's other words only name its subject, unless one of them limits it."""
        tokens = self.words.tokens(folded)
        if setting := read_lead_in(clause, tokens):
            return Setting(setting.tests, cues=setting.cues)
        unsure = any(token.type in _LIMITING for token in tokens)
        return Setting(flags_in(tokens), (clause.text,) if unsure else (), unsure=unsure)

    def _prose(self, clause: Clause, folded: str, setting: Setting) -> Setting:
        """Read a paragraph's sentences, and return what its last one sets for the provisions that follow."""
        clause.rules = []
        spans = sentences(folded, self.document.lang)
        following = self.document.clauses[clause.position + 1 : clause.position + 2]
        leads_on = folded.endswith(_LEADS_ON) or any(other.table for other in following)
        for span in spans:
            tokens = self.words.tokens(folded, span)
            last = leads_on and span == spans[-1]
            if last and (lead_in := read_lead_in(clause, tokens)):
                return lead_in
            rules = read_sentence(clause, span, tokens, setting)
            clause.rules += rules
            if last and not any(rule.formula is not None for rule in rules):
                return Setting(flags_in(tokens), (clause.words(span),), frozenset(t.type for t in tokens), unsure=True)
            for manner in (rule for rule in rules if rule.subject == "manner"):
                setting |= Setting({test.fact: test for test in manner.when}, manner.unread)
        return Setting()
