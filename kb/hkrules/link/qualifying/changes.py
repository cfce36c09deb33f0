"""Reads what a passage does: ends a provision, or gives one of its figures a new value.

Either is read only if every other word of the passage is accounted for. Anything less is quoted.
"""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from hkrules.link.qualifying import cues
from hkrules.link.qualifying.passages import Passage
from hkrules.model import Span
from hkrules.model.condition import words_of
from hkrules.model.limit import complying
from hkrules.model.meaning import Quantity
from hkrules.model.qualification import Edit
from hkrules.model.rules import Formula, Operation
from hkrules.model.text import Clause, Document
from hkrules.read.folding import fold

_EMPTY = re.compile(
    r"\b(?:an?|the|its|of|in|on|under|for|to|from|at|and|that|is|are|be|been|ha(?:s|ve)|shall|will|must|each|every|any"
    r"|hereby|now|temporarily|accordingly|currently|previously|operation|provisions?|requirements?|required|specified"
    r"|stated|set (?:out|forth)|prescribed|provided(?= in| for)|respect|applicable|words?|figure|note|please|anything"
    r"|(?:exchange )?(?:participants|members) are (?:advised|notified|informed)|notwithstanding|despite|s)\b"
    r"|[的之將現已須應由於就起]|所[訂載述定]明?|訂明|規定|而言|儘管有?|根據|暫時|有關|字眼|附?註",
    re.IGNORECASE,
)
_CHANGING = re.compile(
    r"\b(?:(?:reduc|increas|rais|chang|revis)e[ds]?|(?:extend|shorten|lower|widen|narrow|amend|adjust|relax|tighten)ed"
    r"|replaced (?:by|with)|substituted?|becomes?|reads?|instead|in (?:place|lieu)|rather than|except that|set|fixed)\b"
    r"|提高|降低|調[整高低]|延長|縮短|放寬|收窄|修[訂改]|增加|減少|更改|代以|取代|[改減增至為]",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"\b(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\w+teen|hundred|thousand|million"
    r"|(?:twen|thir|for|fif|six|seven|eigh|nine)ty)\b|\d[\d,.]*|[零一二兩三四五六七八九十百千萬]+",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"(?:hk|us|nt)? ?\$|\b(?:hkd|rmb|usd|per ?cent|business|trading|working|calendar"
    r"|(?:day|week|month|year|hour|minute|second)s?)\b|港?元|營業日|[個天日秒月年]|分鐘",
    re.IGNORECASE,
)
_AMOUNT = re.compile(
    rf"(?:(?:{_UNIT.pattern}) ?)?(?:{_NUMBER.pattern})(?:[ ()'-]|{_NUMBER.pattern}|{_UNIT.pattern})*", re.IGNORECASE
)
_DIRECTIONS = {
    ">": re.compile(r"\b(?:not? (?:less|fewer) than|at least)\b|不得?少於|最少|至少", re.IGNORECASE),
    "<": re.compile(r"\b(?:not? (?:more|later) than|at most|within)\b|不得?[多超][於過]|最多|內", re.IGNORECASE),
}
_NEW_FIRST = re.compile(r"instead of|in (?:place|lieu) of|rather than|previously|currently|\bfrom\b|\" for \"|原[為來]")
_REPLACING = re.compile(r"\b(?:to|from|of|substitute|by|with|be|becomes?|reads?|than|previously|for)\b|[至為以]")
_QUOTED = re.compile(r'"([^"]+)"|「([^」]+)」')
_WORD = re.compile(r"[a-z]+|[\u3400-\u9fff]")
_PERIODS = {"day", "business-day", "trading-day", "week", "month", "year"}
_MONEY = {"dollar", "HKD", ""}


class Change(NamedTuple):
    old: Quantity | None
    new: Quantity
    direction: str
    """`>` or `<` where the words make it a minimum or a maximum."""
    rest: str
    """The words that say which figure is meant."""
    quoted: str
    """The old wording, where it is given."""

    def fits(self, unit: str, comparator: str | None) -> bool:
        """Whether it can be of a figure with this unit and comparator."""
        stated = self.old.unit if self.old and self.old.unit else self.new.unit
        same = stated == unit or {stated, unit} <= _MONEY or (not self.old and {stated, unit} <= _PERIODS)
        keeps_kind = self.new.unit in (stated, "") or {self.new.unit, stated} <= _PERIODS
        return same and keeps_kind and self.direction in ("", (comparator or self.direction)[:1])

    def edit(self, formula: Formula | None, unit: str, comparator: str | None) -> Edit | None:
        """What it does to one formula, if it can be meant for it."""
        if self.old and self.old.unit == "percent" == self.new.unit and unit != "percent":
            found = [figure for figure, is_rate in _figures(formula) if figure == self.old.value and is_rate]
        elif not self.fits(unit, comparator):
            return None
        elif self.old:
            found = [figure for figure, is_rate in _figures(formula) if figure == self.old.value and not is_rate]
        else:
            return Edit(new=self.new.value, unit=self._unit(unit))
        once = len(found) == 1 == [figure for figure, _ in _figures(formula)].count(found[0])
        return Edit(old=found[0], new=self.new.value, unit=self._unit(unit)) if once else None

    def _unit(self, unit: str) -> str:
        return self.new.unit if self.new.unit in _PERIODS - {unit} else ""


def _figures(formula: Formula | None, is_rate: bool = False) -> Iterator[tuple[Decimal, bool]]:
    if isinstance(formula, Operation):
        yield from _figures(formula.left, formula.operator == "%")
        yield from _figures(formula.right)
    elif isinstance(formula, Decimal):
        yield formula, is_rate


def words_in(text: str) -> set[str]:
    """Its English words, in the singular, and its Chinese characters, less those that only hold a sentence together."""
    return {word.removesuffix("s") for word in _WORD.findall(_EMPTY.sub(" ", fold(text)).casefold())}


def is_all_said(passage: Passage, *patterns: re.Pattern[str]) -> bool:
    """Whether these patterns, its citations and its dates account for the whole of a passage."""
    text = passage.masked
    for pattern in patterns:
        text = pattern.sub(" ", text)
    return not (words_in(text) or any(map(str.isdigit, text)) or passage.lead_in) and is_dated_surely(passage)


def is_dated_surely(passage: Passage) -> bool:
    return not passage.source.is_notice or passage.source.period is not None or passage.own_period is not None


def change_in(passage: Passage, read: Iterable[Span] = ()) -> Change | None:
    """The new figure that a passage gives. `read` are words that the caller has accounted for."""
    read = [*read, *(passage.own_period.spans if passage.own_period else ())]
    left, shift = passage.without(read, " "), passage.span[0]
    figures = [q for q in passage.figures if _NUMBER.search(left, q.span[0] - shift, q.span[1] - shift)]
    if not 0 < len(figures) <= 2 or passage.clause.table or any(q.spelled for q in figures):
        return None
    old, new = (None, *figures)[-2:]
    assert new
    text = passage.masking(read)
    if old:
        between = passage.text[old.span[1] - passage.span[0] : new.span[1] - passage.span[0]]
        if not _REPLACING.search(between) or re.search(r"\b(?:and|or)\b|[及或]", between):
            return None
        old, new = (new, old) if _NEW_FIRST.search(between) else (old, new)
    if len(re.findall(r"\d[\d,.]*", text)) > len(figures) or not is_dated_surely(passage):
        return None
    quotes = ["".join(pair) for pair in _QUOTED.findall(passage.text)]
    if quotes and (len(quotes) != 2 or _bare(quotes[0]) != _bare(quotes[1])):
        return None
    text = _QUOTED.sub(" ", text)
    directions = [sign for sign, pattern in _DIRECTIONS.items() if pattern.search(text)]
    if len(directions) > 1 or not (old or directions or _sets(text)):
        return None
    rest = _CHANGING.sub(" ", _bare(f"{passage.lead_in.masked if passage.lead_in else ''} {text}"))
    quoted = quotes[old is not figures[0]] if quotes and old else ""
    return Change(old, new, "".join(directions), rest, quoted)


def _sets(text: str) -> bool:
    """The sentence ends by saying what the figure is, and not by how much it moves."""
    moves = re.search(r"(?:提高|降低|增加|減少|延長|縮短|放寬|收窄|調[高低])(?![至為])", text)
    return not moves and bool(re.search(r"\b(?:is|are|be|becomes?|to|at)\b|[至為]", text))


def _bare(text: str) -> str:
    """Some words, less each figure and its unit. A unit with no figure, as in "each month", stays."""
    for pattern in (*_DIRECTIONS.values(), _AMOUNT):
        text = pattern.sub(" ", text)
    return " ".join(text.replace("(", " ").replace(")", " ").split())


def prevails(passage: Passage) -> bool:
    """Whether a figure that it gives is meant to replace another, and not to stand beside it."""
    return bool(passage.source.is_notice or passage.own_period or cues.PREVAILS.search(passage.masked))


def figure_edited(passage: Passage, document: Document, clauses: list[Clause]) -> tuple[Clause, Edit] | None:
    """The one limit or cell among some clauses to which a passage gives a new figure."""
    if not prevails(passage) or (change := change_in(passage)) is None:
        return None
    said, found = words_in(change.rest), []
    for clause in clauses:
        above = words_in(" ".join(holder.text for holder in document.lineage(clause)[1:] if holder.titled))
        for span, edit, context, scope in _slots(change, clause) if clause is not passage.clause else ():
            # Part of a case ("gold", of "gold or silver") would need a rule of its own.
            whole_case = all(words <= said or not words & said for words in scope)
            within = not change.quoted or _stands_in(change.quoted, clause, span)
            if said <= context | above and whole_case and within:
                found.append((clause, edit._replace(span=span, when=passage.period.tests)))
    return found[0] if len(found) == 1 else None


def _stands_in(words: str, clause: Clause, span: Span) -> bool:
    text = fold(clause.text)
    return any(m.start() < span[1] and span[0] < m.end() for m in re.finditer(re.escape(words), text, re.IGNORECASE))


def _slots(change: Change, clause: Clause) -> Iterator[tuple[Span, Edit, set[str], list[set[str]]]]:
    """Each figure that the change could be of, with the words that describe it and those of each of its cases."""
    for statement in clause.statements:
        for limit in (limit for limit in statement.limits if limit.words.position == clause.position):
            edit = change.edit(limit.bound, limit.unit, complying(statement.modality, limit))
            if edit and limit.executable and limit.role != "trigger":
                cases = [*statement.when, *([limit.when] if limit.when else [])]
                scope = [words_in(words.text) for case in cases for words in words_of(case)]
                parts = statement.actor, statement.subject, limit.measures, limit.about, limit.event, limit.per
                own = words_in(" ".join(words.text for words in (*parts, limit.words) if words))
                own |= words_in("limit period time amount minimum maximum 限額期限上限下限")
                if len(statement.limits) == 1:
                    own |= words_in(" ".join(words.text for words in statement.action)) - {"not", "no", "不"}
                yield limit.words.span, edit, own.union(*scope), [words - own for words in scope]
    for row in clause.table.rows if clause.table else ():
        assert clause.table
        for cell, heading in list(zip(row.cells, clause.table.header, strict=False))[1:]:
            if cell.formula is not None and (edit := change.edit(cell.formula, cell.unit, None)):
                label, own = words_in(row.cells[0].text), words_in(f"{heading.text} {cell.text}")
                own |= words_in(clause.table.header[0].text)
                yield cell.span, edit, own | label, [label - own]
