"""The words that lead into a clause."""

from hkrules.model.text import Clause, Document


def lead_ins(document: Document, clause: Clause) -> list[Clause]:
    """Outermost first, without headings: each clause that holds it, and any paragraph that opens its list.

    In "3. The fees are as follows: [table] Despite that, (a) …", both lead into (a).
    """
    found = []
    for held in document.lineage(clause):
        if held.parent is None:
            break
        holder = document.clauses[held.parent]
        if held.kind in ("clause", "item", "table"):
            earlier = (c for c in document.clauses[held.position - 1 : held.parent : -1] if c.parent == held.parent)
            opener = next((c for c in earlier if c.kind not in (held.kind, "note")), None)
            is_list = held.kind != "clause" or held.label.endswith(")")
            if opener and opener.kind == "paragraph" and (is_list or opener.text.rstrip()[-1:] in ":：—–-,，"):
                found.append(opener)
        if not (holder.titled or holder.kind in ("part", "heading")):
            found.append(holder)
    return found[::-1]
