"""What an answer says of the words that bear on it and are no part of its sum."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from hkrules.evaluate.amendments import holds_on
from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.inputs import Facts
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.working import Working
from hkrules.messages.bilingual import LANGUAGES, Text
from hkrules.model import Lang
from hkrules.model.caveat import Caveat, Quote
from hkrules.model.qualification import DAY, Qualification, day_number
from hkrules.model.rules import Band, Test, formula_facts

_SAYING = {
    "qualified": Text("This may change the answer. {} says: “{}”", "以下規定或會改變答案。{} 訂明：「{}」"),
    "amended": Text("This was applied. {} says: “{}”", "本答案已計及以下規定。{} 訂明：「{}」"),
    "definition": Text("{} defines a word that this rests on: “{}”", "{} 界定了本答案所依據的用詞：「{}」"),
    "related": Text("{} also says this, which is not part of the sum: “{}”", "{} 另有以下規定，未計入本答案：「{}」"),
    "upcoming": Text("From {2}, the answer may differ. {0} says: “{1}”", "由 {2} 起，答案或會不同。{0} 訂明：「{1}」"),
    "lapsed": Text("{0} applied only until {3}, and is left out.", "{0} 只適用至 {3}，故未有計及。"),
}
_LAPSED_UNREAD = Text("{0} seems to have applied only until {3}: “{1}”", "{0} 看來只適用至 {3}：「{1}」")
_DISCRETIONS = Text(
    "Standing discretions can vary this, and the text does not show whether they have been used: {}.",
    "以下條文訂有可更改本答案的酌情權，文本沒有顯示是否已行使：{}。",
    kind="discretion",
)
_UNUSED = Text(
    "Given, but with no part in this answer: {}.", "以下資料已提供，但本答案沒有用上：{}。", kind="unused-input"
)
_PLAIN, _WITH_WORDS = Text("{}", "{}"), Text("{} (“{}”)", "{}（「{}」）")
_PHRASE = 80
IN_LANGUAGE = Text("{}: {}", "{}文本：{}")
_CHOOSES_RULES = ("number", "integer", "boolean", "choice")


class Remark(NamedTuple):
    """A caveat before it is worded."""

    text: Text
    quote: Quote

    @property
    def place(self) -> tuple[str, str]:
        return self.quote[0], self.text.kind


def worded(text: Text, lang: Lang, quotes: Iterable[Quote] = ()) -> Caveat:
    return Caveat(text.render(lang), text.kind or "note", quotes)


def in_language(source: Lang, text: Text) -> Text:
    return IN_LANGUAGE(LANGUAGES[source], text)._replace(kind=text.kind or "language")


def remarks_on(topic: Topic, book: Book, working: Working, used: tuple[Provision, ...]) -> list[Remark]:
    """`used` are `book`'s rules. The working may be the other language's, where the two were seen to be the same."""
    notes = (note for note in book.caveats(topic.about, used) if not note.ruled_out(working.facts))
    found = [Remark(note.quoted, (note.citation, note.words)) for note in notes if topic.reads]
    kinds = _of_rules(book, working, used) if topic.reads else _of_clauses(book, working, used)
    by_words: dict[tuple[str, str], Remark] = {}
    for link, kind in kinds:
        quote = link.by.citation, link.by.words
        if quote not in by_words or kind in ("qualified", "amended"):
            saying = _LAPSED_UNREAD if kind == "lapsed" and not (link.edits or link.rules) else _SAYING[kind]
            text = saying(*quote, link.start, link.end)._replace(kind=kind)
            by_words[quote] = (
                by_words[quote] if quote in by_words and by_words[quote].text.kind == "amended" else Remark(text, quote)
            )
    return [*by_words.values(), *(remark for remark in found if remark.quote not in by_words)]


def written(remarks: list[Remark], lang: Lang) -> list[str]:
    """With the standing discretions folded into one line, which keeps their words as its quotes."""
    standing = list(dict.fromkeys(remark.quote for remark in remarks if remark.text.kind == "discretion"))
    found: list[str] = [worded(text, lang, [quote]) for text, quote in remarks if text.kind != "discretion"]
    if standing:
        briefly = {citation: _PLAIN(citation) for citation, _ in standing}
        # A phrase inside the deciding sentence is short enough to show.
        briefly |= {
            at: _WITH_WORDS(at, words)
            for at, words in standing[::-1]
            if not words.endswith((".", "。", ";")) and len(words) < _PHRASE
        }
        found.append(worded(_DISCRETIONS(list(briefly.values())), lang, standing))
    return found


def only_theirs(theirs: list[Remark], ours: list[Remark], source: Lang) -> list[Remark]:
    """The other language's remarks, from each clause where it has more of a kind than this one."""
    places, known = [remark.place for remark in theirs], [remark.place for remark in ours]
    extra = (remark for remark in theirs if places.count(remark.place) > known.count(remark.place))
    return [Remark(in_language(source, remark.text), remark.quote) for remark in extra if remark not in ours]


def _standing(link: Qualification, day: Decimal) -> str:
    """The kind of caveat for a qualification that was not applied."""
    if link.relation == "period":
        return "related"
    if link.start and day < day_number(link.start):
        return "upcoming"
    if link.end and day > day_number(link.end):
        return "lapsed"
    return "qualified" if link.alters else "definition" if link.relation == "definition" else "related"


def _fails(tests: Iterable[Test], facts: Facts, bands: bool = True) -> bool:
    """Whether a known fact, other than the day, rules them out."""
    return any(
        test.fact != DAY and test.fact in facts and not test.holds(facts[test.fact])
        for test in tests
        if bands or not isinstance(test.accepts, Band)
    )


def _of_rules(book: Book, working: Working, used: tuple[Provision, ...]) -> Iterator[tuple[Qualification, str]]:
    """The qualifications of a pack's rules: of those that were used, and of those that a change could bring in."""
    facts, consulted = working.facts, {*working.consulted, *(provision.rule.subject for provision in used)}
    day, origins = facts.get(DAY, book.day), {provision.origin for provision in used}.union(used)
    for link, rules, amendments in book.links:
        if consulted.isdisjoint(link.subjects) or _fails(link.when, facts):
            continue
        if amendments:
            live = [
                p for p in amendments if p in used or (p.rule.subject in consulted and not _fails(p.rule.when, facts))
            ]
            live = [p for p in live if not _is_unclaimed(p, working)]
            if any(p in used or all(t.fact in facts and t.holds(facts[t.fact]) for t in p.rule.when) for p in live):
                yield link, "amended"
            elif live:
                yield link, _standing(link, day)
        elif link.relation == "subject" or any(
            p in origins
            or (p.rule.subject in consulted and not _fails(p.rule.when, facts, False) and not _is_unclaimed(p, working))
            for p in rules
        ):
            yield link, _standing(link, day)


def _is_unclaimed(provision: Provision, working: Working) -> bool:
    inputs = working.inputs
    return any(
        t.fact in inputs and inputs[t.fact].optional and t.fact not in working.facts for t in provision.rule.when
    )


def _of_clauses(book: Book, working: Working, used: tuple[Provision, ...]) -> Iterator[tuple[Qualification, str]]:
    """The qualifications of the clauses that an answer rests on, or else of all that were cited."""
    document = book.document
    if not document.qualifications or not (clauses := [p.clause for p in used] or working.cited):
        return
    above = {None, *(holder.position for clause in clauses for holder in document.lineage(clause))}
    inside = {clause.position for clause in working.cited}
    cells = [p.rule.span for p in used if p.cell]
    said = " ".join([*(p.words for p in used), *(text.render(document.lang) for text in working.warnings)])
    for link in document.qualifications:
        edits = [edit for edit in link.edits if edit.rule is None]
        if not (link.position in above or (edits and link.position in inside)):
            continue
        if cells and edits and all(edit.span and edit.span not in cells for edit in edits):
            continue
        is_own = link.by.document == document.id
        if any(holds_on(edit, book.day) for edit in edits):
            yield link, "amended"
        elif link.when and any(test.fact == "maker" for test in link.when):
            continue
        elif not (is_own and (link.by.words in said or working.has_weighed(link.by.position, link.by.span))):
            yield link, _standing(link, book.day)


def unused_inputs(topic: Topic, working: Working, given: Iterable[str]) -> Text | None:
    """The inputs that neither the topic nor any rule that it looked at has a use for."""
    key = "unused", topic, *working.consulted, *working.used
    book = working.own_book
    if (useful := book.kept.get(key)) is None:
        deciding = {p.rule.subject: p.family for p in working.used}
        # Of a subject that was settled, only the deciding provision and the exceptions to it had a say.
        rules = working.used + [
            p
            for subject in working.consulted
            for p in book.indexes[subject].provisions
            if deciding.get(subject, p.family) == p.family or p.link or "prevails" in p.detail
        ]
        useful = book.kept[key] = {
            *(name for name, declared in topic.inputs.items() if declared.kind not in _CHOOSES_RULES),
            *(name for p in rules for name in (*(t.fact for t in p.rule.when), p.detail.get("unless"))),
            *(name for p in working.used for name in formula_facts(p.rule.formula)),
            *(test.fact for link in book.links for test in link.qualification.when),
            *topic.always_uses,
        }
    if useful.issuperset(given):
        return None
    left = [name for name in given if name not in useful and name not in working.read and name in topic.inputs]
    return _UNUSED(left) if left else None
