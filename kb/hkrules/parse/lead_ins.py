"""Which clause leads in to each item of a list."""

from collections.abc import Iterator

from hkrules.model.text import Clause, Document

_COLONS = tuple(":：︰—–-")


def leads_in(clause: Clause) -> bool:
    return clause.text.rstrip().endswith(_COLONS)


def with_lead_ins(document: Document) -> Iterator[tuple[Clause, Clause | None]]:
    """Each clause, and the one that ends in a colon above it: its parent, or a later paragraph of its parent."""
    latest: dict[int | None, Clause | None] = {}
    for clause in document.clauses:
        yield clause, latest.get(clause.parent) if clause.number else None
        latest[clause.position] = lead_in = clause if leads_in(clause) else None
        ends_list = clause.kind in ("part", "heading") or clause.text.endswith((".", "。"))
        if not clause.number and (lead_in or ends_list):
            latest[clause.parent] = lead_in
