"""From aligned clauses to the passages that are compared, and findings on what would not pair."""

from hkrules.compare.lone_clauses import LoneClauses, is_doubtful
from hkrules.compare.lone_sentences import lone_sentences
from hkrules.compare.numbering import Numbering
from hkrules.compare.passages import Passage, Piece
from hkrules.compare.table_differences import table_passages
from hkrules.link.twins import Alignment, Group
from hkrules.model import LANGS, Lang
from hkrules.model.finding import Finding
from hkrules.model.text import Document
from hkrules.parse.lead_ins import with_lead_ins


class Pairing:
    """`passages` has every sure pair in reading order; `findings` has what would not pair."""

    def __init__(self, en: Document, zh: Document) -> None:
        self.documents: dict[Lang, Document] = {"en": en, "zh": zh}
        self.passages: list[Passage] = []
        self.findings: list[Finding] = []
        alignment = Alignment(en, zh)
        groups = alignment.groups
        self.order = {
            (lang, clause.position): index
            for index, group in enumerate(groups)
            for lang in LANGS
            for clause in group.side(lang)
        }
        """The place of each clause of both documents in the one reading order."""
        self._holders: dict[tuple[Lang, int], Passage] = {}
        doubtful = is_doubtful(groups)
        for group, unsure in zip(groups, doubtful, strict=True):
            if not unsure and not group.only_in and group.en[0].kind != "contents":
                self._add(group)
        self._relate()
        numbering = Numbering(self.documents, groups)
        self.findings += LoneClauses(self.documents, groups, numbering).findings(doubtful)
        self.findings += numbering.findings()
        for passage in self.passages:
            numbering.reconcile_references(passage)
            self.findings += lone_sentences(passage, alignment.likeness)

    def _add(self, group: Group) -> None:
        en = self.documents["en"]
        if group.en[0].table and group.zh[0].table:
            passages, findings = table_passages(en, group.en[0], group.zh[0], group.rows)
            self.passages += passages
            self.findings += findings
        else:
            self.passages.append(passage := Passage.of(en, map(Piece.whole, group.en), map(Piece.whole, group.zh)))
            self._holders.update({(lang, clause.position): passage for lang in LANGS for clause in group.side(lang)})

    def _relate(self) -> None:
        for lang, document in self.documents.items():
            for clause, lead_in in with_lead_ins(document):
                item = self._holders.get((lang, clause.position))
                above = lead_in and self._holders.get((lang, lead_in.position))
                if item and above and item is not above and above not in item.kin:
                    item.kin.append(above)
                    above.kin.append(item)
