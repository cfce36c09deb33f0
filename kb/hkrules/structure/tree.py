"""Builds one document's clause tree from its blocks."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from hkrules.model.text import Clause, Kind, Repair
from hkrules.read.cues import ending, is_definition, is_title, may_be_title
from hkrules.read.folding import fold
from hkrules.read.lines import Block, Explanation
from hkrules.read.markers import Marker, Reading
from hkrules.structure.depth import MAX_DEPTH, Step, TooDeep, solve
from hkrules.structure.front_matter import set_front_matter_aside
from hkrules.structure.guidance import gather_guidance, is_guidance, read_status_letters
from hkrules.structure.parted_numbers import rejoin_parted_numbers
from hkrules.structure.quotations import keep_forms_in_articles, keep_quotations_whole
from hkrules.structure.sections import first_number, settle_markers
from hkrules.structure.steps import entries_of, is_plain, steps_of

_CAPTION = re.compile(r"[(（〈【〔\[][^.。]{1,200}[)）〉】〕\]]")
_NOT_A_WORD = re.compile(r"[\W_]+")
_MODAL = re.compile(r"\b(?:shall|must|may|should|will)\b|=")
_LONGEST_SUBHEADING = 80
_ANNEXES = {"schedule": "Sch", "appendix": "App"}
_LETTER_STYLES = ("A.", "a.", "I.", "i.")


def build_tree(blocks: list[Block], repairs: list[Repair]) -> list[Clause]:
    """Empties `blocks` as it goes, so that a long text is never in memory as both blocks and clauses."""
    set_front_matter_aside(blocks)
    rejoin_parted_numbers(blocks, repairs)
    keep_quotations_whole(blocks)
    keep_forms_in_articles(blocks)
    read_status_letters(blocks)
    blocks[:] = settle_markers(gather_guidance(blocks), repairs)
    edges = [*_division_starts(blocks), len(blocks)]
    divisions = deque(blocks[start:end] for start, end in pairwise(edges))
    tree = _Tree()
    tree.add_body(None, blocks[: edges[0]])
    blocks.clear()
    while divisions:
        block, *body = divisions.popleft()
        tree.add_division(block, body, divisions[0][0] if divisions else None)
    return tree.clauses


def _is_heading(block: Block) -> bool:
    if block.marker or block.alone or block.bullet:
        return False
    return bool(block.heading) or (is_title(block.text) and block.text[0].isalnum() and not is_definition(block.text))


def _is_section(block: Block | None) -> bool:
    return block is not None and block.marker is not None and block.marker.form != "item"


def _is_subheading(before: Block, block: Block, after: Block) -> bool:
    """Between a finished sentence and a section, a short line with no stop is a heading even if it has a verb."""
    if block.alone or block.bullet or len(block.text) > _LONGEST_SUBHEADING or not _is_section(after):
        return False
    is_line = (
        block.text.isascii() and may_be_title(block.text) and block.text[0].isalpha() and not _MODAL.search(block.text)
    )
    return is_line and ending(before.words.text) == "stop" and bool(before.text) and not is_definition(block.text)


def _division_starts(blocks: list[Block]) -> Iterator[int]:
    """Parts, sections and Markdown's headings; other headings too, unless they stand among a section's own words."""
    in_section = False
    for index, block in enumerate(blocks):
        if block.marker:
            if block.marker.form != "item":
                in_section = block.marker.form != "part"
                yield index
        elif 0 < index < len(blocks) - 1 and _is_subheading(blocks[index - 1], block, blocks[index + 1]):
            yield index
        elif index + 1 < len(blocks) and _is_heading(block):
            before, after = blocks[max(index - 1, 0)], blocks[index + 1 : index + 3]
            if before.marker and not before.text:
                continue  # the title or text of a number that stands alone
            over_a_section = _is_section(after[0]) or (_is_heading(after[0]) and _is_section(after[-1]))
            if block.heading or (ending(before.words.text) != "lead-in" and (over_a_section or not in_section)):
                yield index


@dataclass(slots=True)
class _Section:
    clause: Clause
    path: str
    heading: int
    introduces: bool = False
    """Its own words so far end in a lead-in."""


@dataclass(slots=True)
class _Tree:
    clauses: list[Clause] = field(default_factory=list)
    parts: list[tuple[Marker, Clause]] = field(default_factory=list)
    heading: Clause | None = None
    sections: list[_Section] = field(default_factory=list)
    prefix: str = ""
    """Goes before the labels of a schedule or part that numbers its provisions afresh."""
    at_start_of_part: bool = False
    in_article: bool = False
    last_number: int = 0
    last_label: str = ""
    labels: dict[str, int] = field(default_factory=dict)

    def add(self, parent: Clause | None, kind: Kind, label: str, block: Block, words: Block | None = None) -> Clause:
        """Append a block. `words` is the block after it, when its own number stands alone."""
        length = block.marker.length if block.marker else block.explanation.caption if block.explanation else 0
        if parent and parent.kind == "note" and kind != "table":
            kind = "note"
        text = words.words if words else block.words.cut(length) if length else block.words
        number = block.words.text[:length].rstrip(" :：—–-")
        position = parent.position if parent else None
        clause = Clause(len(self.clauses), position, kind, label, text.text, number, False, text.anchors, block.table)
        self.clauses.append(clause)
        return clause

    def unique(self, label: str) -> str:
        self.labels[label] = count = self.labels.get(label, 0) + 1
        return label if count == 1 else self.unique(f"{label}~{count}")

    def add_division(self, block: Block, body: list[Block], following: Block | None) -> None:
        if block.marker is None:
            self.add_heading(block, body, following)
        elif block.marker.form == "part":
            self.add_part(block, block.marker, body)
        else:
            self.add_section(block, block.marker, body, following)

    def add_part(self, block: Block, marker: Marker, body: list[Block]) -> None:
        ranks = [open_marker.rank for open_marker, _ in self.parts]
        if marker.rank in _ANNEXES:
            self.parts.clear()
        elif marker.rank in ranks:
            del self.parts[ranks.index(marker.rank) :]
        title = body.pop(0) if not block.text and body and is_plain(body[0]) and may_be_title(body[0].text) else None
        label = self.unique(_ANNEXES[marker.rank] + marker.value) if marker.rank in _ANNEXES and self.labels else ""
        outer = self.parts[-1][1] if self.parts else None
        part = self.add(outer, "part", label or (outer.label if outer else ""), block, title)
        part.titled = True
        self.parts.append((marker, part))
        self.prefix = f"{part.label}." if part.label else ""
        self.heading, self.sections, self.at_start_of_part, self.in_article = None, [], True, False
        self.add_body(part, body)

    def add_heading(self, block: Block, body: list[Block], following: Block | None) -> None:
        """A heading ends the open sections, except those that hold what it heads or that Markdown ranks above it."""
        path = following.marker.value if following and following.marker else ""
        while self.sections and not (
            0 < self.sections[-1].heading < block.heading if body else _is_within(path, self.sections[-1].path)
        ):
            self.sections.pop()
        if self.sections:
            holder = self.sections[-1].clause
            self.add(holder, "heading", holder.label, block).titled = True
            self.add_body(holder, body)
            return
        label = self.unique(self.prefix + _NOT_A_WORD.sub("-", fold(block.text)).strip("-").lower()) if body else ""
        self.heading = self.add(self.parts[-1][1] if self.parts else None, "heading", label, block)
        self.heading.titled = True
        self.add_body(self.heading, body)
        if any(line.contents for line in body):
            self.heading = None  # it heads the contents list, and not the provisions after that

    def add_section(self, block: Block, marker: Marker, body: list[Block], following: Block | None) -> None:
        path = marker.value
        while self.sections and not _is_within(path, self.sections[-1].path):
            self.sections.pop()
        if len(self.sections) >= MAX_DEPTH:
            raise TooDeep
        if self.at_start_of_part:
            self.choose_prefix(marker)
        self.at_start_of_part, self.in_article, self.last_number = False, marker.form == "article", first_number(marker)
        outer = self.sections[-1] if self.sections else None
        parent = outer.clause if outer else self.heading or (self.parts[-1][1] if self.parts else None)
        label = outer.clause.label + path[len(outer.path) :] if outer else self.prefix + path
        has_caption = not block.text and len(body) > 1 and _CAPTION.fullmatch(body[0].words.text) and not body[1].marker
        caption = body.pop(0) if has_caption else None
        words = body.pop(0) if not block.text and body and is_plain(body[0], self.in_article) else None
        clause = self.add(parent, "note" if is_guidance(marker) else "clause", self.unique(label), block, words)
        self.last_label = clause.label
        if caption:
            self.add(clause, "heading", clause.label, caption).titled = True
        has_subsections = (
            following is not None and following.marker is not None and _is_within(following.marker.value, path)
        )
        clause.titled = bool(body or has_subsections) and may_be_title(clause.text)
        last_words = body[-1].words.text if body else clause.text
        self.sections.append(_Section(clause, path, block.heading, ending(last_words) == "lead-in"))
        is_list_item = outer is not None and (outer.introduces or clause.text[:1].islower()) and not clause.titled
        if outer and is_list_item and body and not has_subsections and _ends_the_list(clause, body[0]):
            self.sections.pop()
            self.add_body(outer.clause, body)
        else:
            self.add_body(clause, body)

    def choose_prefix(self, first: Marker) -> None:
        """The labels in a part say which part only where its numbers would otherwise be taken for earlier ones."""
        inner = [f"{part.rank.title()}{part.value}." for part, _ in self.parts if part.rank not in _ANNEXES]
        carries_on = first_number(first) > self.last_number and not self.last_label.startswith(self.prefix)
        if first.value[0].isalpha() or (carries_on and first.value not in self.labels):
            self.prefix = ""
        if self.prefix + first.value in self.labels:
            self.prefix += "".join(inner)

    def add_body(self, holder: Clause | None, body: list[Block]) -> None:
        """Add the items, definitions, paragraphs and tables that follow a part, heading or section."""
        if not body:
            return
        entries = entries_of(body)
        # A lone paragraph of an article that defines a term is still a paragraph, and its items are cited by number.
        has_definitions = not self.in_article or holder is None or _introduces_definitions(holder, body)
        steps = steps_of(entries, has_definitions)
        lists: list[_Open] = []
        started: dict[str, int] = {}
        for index, ((block, words), step, place) in enumerate(zip(entries, steps, solve(steps), strict=True)):
            sibling = lists[place.depth] if place.depth < len(lists) else None
            del lists[place.depth :]
            parent = lists[-1].clause if lists else holder
            label = parent.label if parent else ""
            if block.explanation:
                self.add_explanation(parent, block, block.explanation)
                continue
            if block.marker is None or place.reading is None:
                clause = self.add(parent, _unnumbered_kind(block, step), label, block)
                if step.kind == "definition":
                    lists.append(_Open(clause))
                continue
            if parent and (parent.kind in ("definition", "item") or (lists and not lists[-1].style)):
                lists.append(_Open(self.add(parent, "item", label, block, words)))
                continue
            own = f"{label}({self.item_name(block.marker, place.reading, lists)})"
            if parent and parent.kind == "note" and not lists and label.endswith(("Guidance", "Note")):
                own = f"{label}.{block.marker.value}"
            repeat = sibling.repeat if sibling and not place.starts_list else self.repeat(own, started)
            clause = self.add(parent, "clause", self.unique(own + repeat), block, words)
            clause.titled = index + 1 < len(steps) and steps[index + 1].after == "title" and bool(clause.text)
            lists.append(_Open(clause, place.reading.style, repeat))

    def add_explanation(self, rule: Clause | None, block: Block, explanation: Explanation) -> None:
        """A note that numbers its paragraphs has a label of its own, so that theirs are not the rule's."""
        label = rule.label if rule else ""
        if any(inner.marker for inner in explanation.body) or explanation.name == "Guidance":
            label = self.unique(f"{label}.{explanation.name}".lstrip("."))
        self.add_body(self.add(rule, "note", label, block), explanation.body)

    def item_name(self, marker: Marker, reading: Reading, lists: list["_Open"]) -> str:
        """Under an article, English letters the lists that Chinese numbers, so both are labelled by their place."""
        styles = [*(outer.style for outer in lists), reading.style]
        if self.in_article and (styles[:2] == ["1.", "(1)"] or any(style in _LETTER_STYLES for style in styles)):
            return f"{reading.ordinal}{reading.suffix}"
        return marker.value

    def repeat(self, first_label: str, started: dict[str, int]) -> str:
        """The mark on each item of a list that reuses the numbers of an earlier one: "~2" for the second."""
        if first_label not in self.labels:
            return ""
        count = started[first_label] = started.get(first_label, 1) + 1
        return f"~{count}"


@dataclass(slots=True)
class _Open:
    """An item or definition that later blocks may go under."""

    clause: Clause
    style: str = ""
    repeat: str = ""


def _is_within(path: str, outer: str) -> bool:
    return path.startswith(outer) and path[len(outer) : len(outer) + 1] in (".", "(")


def _introduces_definitions(holder: Clause, body: list[Block]) -> bool:
    texts = [holder.text, *(block.words.text for block in body)]
    return any(ending(before) == "lead-in" and is_definition(text) for before, text in pairwise(texts))


def _ends_the_list(item: Clause, block: Block) -> bool:
    """Whether what follows a numbered limb of a sentence is about the whole sentence, and not about that limb."""
    if block.marker or block.bullet:
        return False
    return ending(item.text) != "lead-in" or (not block.table and ending(block.text) == "lead-in" and is_plain(block))


def _unnumbered_kind(block: Block, step: Step) -> Kind:
    if block.table:
        return "table"
    if block.contents:
        return "contents"
    if step.kind == "definition":
        return "definition"
    return "heading" if step.after != "fragment" and block.text.isascii() and _is_heading(block) else "paragraph"
