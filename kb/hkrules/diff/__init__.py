"""What changed between two versions of some rulebooks: words, numbering, tables, figures, obligations and topics."""

from collections.abc import Iterable, Iterator

from hkrules.diff.affected_topics import affected_topics
from hkrules.diff.changes import (
    ClauseChange,
    Diff,
    DocumentDiff,
    ObligationChange,
    Piece,
    RowChange,
    ThresholdChange,
    TopicChange,
)
from hkrules.diff.clause_changes import clause_changes
from hkrules.diff.word_changes import wording
from hkrules.model.text import Document

__all__ = [
    "ClauseChange",
    "Diff",
    "DocumentDiff",
    "ObligationChange",
    "Piece",
    "RowChange",
    "ThresholdChange",
    "TopicChange",
    "diff",
]

_SHARED_IF_RENAMED = 0.4


def diff(old_documents: Iterable[Document], new_documents: Iterable[Document]) -> Diff:
    """Pair the documents by id and language, or else by their content, and say how each pair differs."""
    documents = []
    for old, new in _paired(list(old_documents), list(new_documents)):
        if old and new:
            changes = clause_changes(old, new)
            documents.append(DocumentDiff("changed" if changes else "same", old, new, changes))
        else:
            documents.append(DocumentDiff("added" if new else "removed", old, new))
    return Diff(documents, affected_topics(documents))


def _paired(olds: list[Document], news: list[Document]) -> Iterator[tuple[Document | None, Document | None]]:
    names = {(new.id, new.lang) for new in news}
    named = {(old.id, old.lang): old for old in olds if (old.id, old.lang) in names}
    spare = [(old, _paragraphs(old)) for old in olds if (old.id, old.lang) not in names]
    for new in news:
        if old := named.get((new.id, new.lang)):
            yield old, new
            continue
        # Ids come from file names, and a new version is often saved under a new one.
        alone = [[document.lang for document in side].count(new.lang) for side in (olds, news)] == [1, 1]
        own = _paragraphs(new)
        shares = [
            len(own & texts) / max(min(len(own), len(texts)), 1) if o.lang == new.lang else -1 for o, texts in spare
        ]
        if shares and max(shares) >= (0 if alone else _SHARED_IF_RENAMED):
            yield spare.pop(shares.index(max(shares)))[0], new
        else:
            yield None, new
    yield from ((old, None) for old, _ in spare)


def _paragraphs(document: Document) -> set[str]:
    return {wording(clause.text) for clause in document.clauses}
