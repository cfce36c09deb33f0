"""Two versions of a document, clause by clause."""

from itertools import groupby

from hkrules.diff.changes import ClauseChange, Status
from hkrules.diff.matching import Item, Match, match
from hkrules.diff.meaning_changes import obligation_changes, threshold_changes
from hkrules.diff.table_changes import table_changes
from hkrules.diff.word_changes import redline, wording
from hkrules.model.text import Clause, Document


def clause_changes(old: Document, new: Document) -> list[ClauseChange]:
    """In the order of the new text. A table of contents only repeats the headings, so it is left out."""
    before, after = ([clause for clause in document.clauses if clause.kind != "contents"] for document in (old, new))
    old_items, new_items = list(map(_item, before)), list(map(_item, after))

    def is_same(found: Match) -> bool:
        a, b, _ = found
        return a is not None and b is not None and old_items[a].wording == new_items[b].wording

    changes: list[ClauseChange] = []
    amended: set[int] = set()
    for same, run in groupby(match(old_items, new_items), is_same):
        pairs = [(None if a is None else before[a], None if b is None else after[b], moved) for a, b, moved in run]
        if not same and _run_together([a for a, _, _ in pairs]) == _run_together([b for _, b, _ in pairs]):
            continue  # only the breaks between paragraphs differ
        for a, b, moved in pairs:
            status: Status = "same" if same else "changed" if a and b else "added" if b else "removed"
            change = ClauseChange(status, a, b, bool(a and b and _number(a) != _number(b)), moved)
            if b and not same:
                amended.add(b.position)
            # An item takes its "shall" from the words that lead into it.
            if not same or (b and amended and any(holder.position in amended for holder in new.lineage(b))):
                change.obligations = obligation_changes(a, b)
            if not same or change.renumbered or change.moved or change.obligations:
                changes.append(_drawn(change))
    return changes


def _item(clause: Clause) -> Item:
    if clause.table:
        return Item(clause.text.replace("\n", "\t").split("\t"), sort="table", home=clause.label)
    term = clause.definitions[0].term if clause.kind == "definition" and clause.definitions else ""
    return Item([clause.text], term or _number(clause), home=clause.label)


def _number(clause: Clause) -> str:
    """Its own number. "1." and "1)" are the same number; a paragraph that has none is never renumbered."""
    return clause.label if clause.kind == "clause" else wording(clause.number).lower().strip(".")


def _run_together(clauses: list[Clause | None]) -> str:
    return "".join(_item(c).wording if c.table else wording(c.number + c.text) for c in clauses if c)


def _drawn(change: ClauseChange) -> ClauseChange:
    old, new = change.old, change.new
    if change.clause.table:
        change.rows, change.thresholds = table_changes(old, new)
    else:
        change.redline = redline(old.text if old else "", new.text if new else "")
        change.thresholds = threshold_changes(old, new) if change.status != "same" else []
    return change
