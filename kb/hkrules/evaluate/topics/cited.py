"""The provision that a `clause` input cites, for the topics that work on any document."""

from hkrules.evaluate.inputs import Input
from hkrules.evaluate.working import Silent, Working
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


def _squeezed(label: str) -> str:
    return "".join(label.split()).rstrip(".").lower()
