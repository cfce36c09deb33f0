"""A lead-in says nothing without its items, and an item little without its lead-in."""

import re
from typing import NamedTuple

from hkrules.ask.quoting import Passage
from hkrules.ask.rulebooks import Rulebooks
from hkrules.store.catalogue import Entry

_MOST_ITEMS = 40
_OPEN_ENDED = re.compile(r"(?:[:：—–-]|如下。?|\b(?:the following|as follows)\b[^.]{0,80}\.)\s*$")
_COLUMNS = "id, parent_id, position, citation, kind, number, text"


class Line(NamedTuple):
    """A row of `clauses`."""

    id: int
    parent: int | None
    position: int
    citation: str
    kind: str
    number: str
    text: str

    @property
    def continues(self) -> bool:
        """It can be part of a list, as a paragraph that begins a sentence of its own cannot."""
        return self.kind != "heading" and (self.kind != "paragraph" or bool(self.number) or self.text[:1].islower())


def line_at(kb: Rulebooks, entry: Entry, position: int) -> Line:
    return Line(*kb.reader.rows(f"SELECT {_COLUMNS} FROM clauses WHERE id = ?", [entry.first_clause_id + position])[0])


def is_lead_in(text: str) -> bool:
    return bool(_OPEN_ENDED.search(text))


def lead_ins(kb: Rulebooks, entry: Entry, line: Line) -> list[Line]:
    """The lead-ins that a line continues, the outermost first."""
    if line.parent is None or not line.continues:
        return []
    sql = f"SELECT {_COLUMNS} FROM clauses WHERE id >= ?1 AND id < ?2 AND ?1 IN (id, parent_id) ORDER BY id DESC"
    before = (Line(*row) for row in kb.reader.rows(sql, [line.parent, line.id]))
    lead = next(one for one in before if one.id == line.parent or not one.continues)
    return [*lead_ins(kb, entry, lead), lead] if is_lead_in(lead.text) else []


def items(kb: Rulebooks, entry: Entry, lead: Line) -> list[str]:
    """What a lead-in leads to, a line each and indented by depth. It may stand above its items or beside them."""
    sql = f"SELECT {_COLUMNS} FROM clauses WHERE id > ? AND id < ? ORDER BY id LIMIT {_MOST_ITEMS + 1}"
    after = [Line(*row) for row in kb.reader.rows(sql, [lead.id, entry.first_clause_id + entry.clauses])]
    beside = bool(after) and after[0].parent != lead.id and not lead.number
    depths: dict[int | None, int] = {lead.parent if beside else lead.id: 0}
    lines: list[str] = []
    for line in after:
        if line.parent not in depths or (lines and not depths[line.parent] and not line.continues):
            break
        depths[line.id] = depths[line.parent] + 1
        if line.kind != "note":
            lines.append("  " * depths[line.id] + f"{line.number or ''} {line.text}".strip())
    return [*lines[:-1], "  …"] if len(depths) > _MOST_ITEMS + 1 else lines


def with_items(kb: Rulebooks, passage: Passage) -> Passage:
    """The passage, followed by its items if it is a lead-in."""
    if not is_lead_in(passage.text):
        return passage
    lines = items(kb, passage.entry, line_at(kb, passage.entry, passage.position))
    return passage._replace(text="\n".join([passage.text, *lines]))
