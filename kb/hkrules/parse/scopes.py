"""Where a definition holds: "In this section", "for the purposes of Rules 4 and 5", 前項所稱."""

import re
from bisect import bisect_left

from hkrules.model import Span
from hkrules.model.meaning import Reference
from hkrules.model.text import Clause, Document
from hkrules.parse.outline import Outline, Place
from hkrules.read.folding import fold

_OPENS = re.compile(
    r"(?i:(?<!except )(?<!than )(?<!defined )\bin|purposes? of|\bunder) $|(?:^|[，。；]|(?<!除)[在於就]|施行)$"
)
_LINKED = re.compile(r"(?:[ ,、及或與和至–-]|(?:and|or)(?: in)?|to|/)*")
_NAMES_WHOLE_DOCUMENT = re.compile(
    r"(?i:\b(?:in|of) (?:this|these) (?:Ordinance|Act|Rules|Regulations?|Procedures)\b)"
    r"|本(?:條例|法|規則|辦法|準則|標準|細則)(?!第)"
)


class Scopes:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.outline = Outline(document)
        self._lead_ins: dict[int, list[str]] = {}

    def of_entry(self, clause: Clause, around: list[Span], is_local: bool) -> list[str]:
        """The scope in the words around a term, or else in its lead-in. A local one holds in its own provision."""
        if any(_NAMES_WHOLE_DOCUMENT.search(fold(clause.words(span))) for span in around):
            return []
        scope = self.stated(clause, around[0]) or self.stated(clause, around[1]) or self._inherited(clause)
        return scope or ([provision.label for provision in self.outline.provisions(clause)[:1]] if is_local else [])

    def _inherited(self, clause: Clause) -> list[str]:
        if (lead := self.outline.lead_in(clause)) is None:
            return []
        if lead.position not in self._lead_ins:
            is_general = _NAMES_WHOLE_DOCUMENT.search(fold(lead.text))
            self._lead_ins[lead.position] = [] if is_general else self.stated(lead, (0, len(lead.text)))
        return self._lead_ins[lead.position]

    def stated(self, clause: Clause, span: Span) -> list[str]:
        """The labels of the provisions that these words confine a definition to."""
        first, last = (bisect_left(clause.references, end, key=lambda found: found.span[0]) for end in span)
        labels: list[str] = []
        confines, reached = False, None
        for reference in clause.references[first:last]:
            start = reference.span[0]
            if reached is None or not (start < reached or _LINKED.fullmatch(fold(clause.text[reached:start]))):
                confines = bool(_OPENS.search(fold(clause.text[max(start - 20, 0) : start])))
                # Of "despite the definition in section 2, in this Part—", only the last is the scope.
                labels = [] if confines else labels
            reached = reference.span[1]
            if confines and not reference.document:
                if not reference.label:
                    return []
                labels += self._labels(reference, clause)
        return list(dict.fromkeys(labels))

    def _labels(self, reference: Reference, clause: Clause) -> list[str]:
        place = Place.parse(reference.label)
        if place.provision:
            # A paragraph has no label, so the whole Article stands for it.
            return [place.provision if place.paragraph else place._replace(divisions=()).label]
        parts = self.outline.find_divisions(place.divisions, clause)
        return [
            member.label
            for part in parts[:1]
            for member in self._document.subtree(part)
            if member.kind == "clause" and "(" not in member.label
        ]
