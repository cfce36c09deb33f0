"""The provision that a `clause` input cites, for the topics that work on any document."""

from hkrules.evaluate.inputs import Input
from hkrules.evaluate.working import NOT_IN_FORCE, Silent, Working
from hkrules.messages.bilingual import Text
from hkrules.model.text import Clause, Document

CLAUSE = Input("clause", "text", Text("citation of the clause", "條文編號"))
LIMIT = Input(
    "limit", "integer", Text("which limit, when the clause has several", "第幾個限額"), optional=True, positive=True
)

_ABSENT = Text("{} has no clause {}.", "{} 沒有 {} 這項條文。")


def cited(working: Working, document: Document | None = None) -> list[Clause]:
    """The cited provision and everything under it. An empty label cites the whole document."""
    document = document or working.book.document
    label = working.facts["clause"].partition(":")[2]
    wanted = _squeezed(label)
    if not wanted:
        return document.clauses
    holders = [clause for clause in document.clauses if _squeezed(clause.label) == wanted]
    if not holders:
        raise Silent(_ABSENT(document.id, label))
    return list({clause.position: clause for holder in holders for clause in document.subtree(holder)}.values())


def take_cited(working: Working, clauses: list[Clause]) -> list[Clause]:
    """Note which clauses the answer is about, and stop if they have been repealed or suspended."""
    working.cited = clauses
    if clauses and (link := working.book.ended.get(clauses[0].position)):
        citation = working.book.document.cite(clauses[0])
        raise Silent(NOT_IN_FORCE(citation, link.by.citation, link.by.words), link.by.citation, citation)
    return clauses


def _squeezed(label: str) -> str:
    return "".join(label.split()).rstrip(".").lower()
