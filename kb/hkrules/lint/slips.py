"""Words that are said twice, and numbers that are said in two ways."""

import re
from collections.abc import Iterator
from itertools import pairwise

from hkrules.lint.defect import Place
from hkrules.model.finding import Finding
from hkrules.model.rules import plain
from hkrules.model.text import Clause, Document

_SHORTEST_REPEAT = {"en": 40, "zh": 12}
_SENTENCE_END = {"en": re.compile(r" (?<=\. )"), "zh": re.compile(r"(?<=\.) |(?<=。) ?")}
_REPEALED = re.compile(r"\W*(?:repealed|deleted|omitted|not in use|intentionally)|.{0,30}(?:廢除|刪除|废除|删除)", re.I)


def spelling_mismatches(document: Document) -> Iterator[Finding]:
    for clause in document.clauses:
        for quantity in clause.quantities:
            if quantity.spelled is not None:
                words, spelled, digits = clause.words(quantity.span), plain(quantity.spelled), plain(quantity.value)
                message = (
                    f"In “{words}” the words say {spelled} and the digits say {digits}. Either may be meant.",
                    f"「{words}」的文字寫作 {spelled}，數字卻是 {digits}，讀者無從判斷以何者為準。",
                )
                example = {"words": spelled, "digits": digits}
                place = Place(document, clause, quantity.span)
                yield place.defect("words-and-digits", "error", message, example=example)


def repeats(document: Document) -> Iterator[Finding]:
    """Rulebooks often say the same thing in two provisions, so only a repeat within one, or next door, counts."""
    shortest = _SHORTEST_REPEAT[document.lang]
    said: dict[tuple[int | None, str], Clause] = {}
    last_child: dict[int | None, Clause] = {}
    for clause in document.clauses:
        before, last_child[clause.parent] = last_child.get(clause.parent), clause
        if len(clause.text) < shortest or clause.kind == "contents" or _REPEALED.match(clause.text):
            continue
        parent = None if clause.parent is None else document.clauses[clause.parent]
        first = said.setdefault((clause.parent, clause.text), clause)
        if parent and parent.text == clause.text and clause.kind == "paragraph" and not parent.titled:
            first = parent
        if first is not clause and _is_slip(first, clause, before):
            message = (
                "This paragraph appears twice, word for word. One copy may stand where another paragraph was lost.",
                "此段一字不差地出現兩次，其中一段可能取代了遺失的另一段。",
            )
            yield Place(document, clause, (0, len(clause.text))).defect("repeated-paragraph", "warning", message)
        elif len(clause.text) > 2 * shortest and not clause.table:
            yield from _repeated_sentences(document, clause, shortest)


def _is_slip(first: Clause, again: Clause, before: Clause | None) -> bool:
    if again.text.endswith((":", "：", "—", "-")):
        return first.position == again.position - 1
    if again.kind == "clause" and not again.text.endswith((*".。;；,，", " and", " or", "及", "或")):
        return False  # two provisions may share a title
    return first is before or (first.label == again.label and again.kind != "clause" and bool(again.label))


def _repeated_sentences(document: Document, clause: Clause, shortest: int) -> Iterator[Finding]:
    if (". " if document.lang == "en" else "。") not in clause.text[:-1]:
        return
    for one, other in pairwise(_SENTENCE_END[document.lang].split(clause.text)):
        if one == other and len(one) >= shortest:
            start = clause.text.rfind(one)
            message = "This sentence appears twice in a row.", "此句連續出現兩次。"
            yield Place(document, clause, (start, start + len(one))).defect("repeated-paragraph", "warning", message)
