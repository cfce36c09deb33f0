"""Answers "What must a Dealer do?" with the duties in the register, quoted with their conditions and limits."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from sqlite3 import Row
from weakref import WeakKeyDictionary

from hkrules.ask.calculation import Asking
from hkrules.ask.collection import Library
from hkrules.ask.duty_questions import DutyQuestion, duty_question, may_ask_for_duties
from hkrules.ask.lead_ins import is_lead_in, items, lead_ins, line_at
from hkrules.ask.quoting import Passage, quote
from hkrules.ask.vocabulary import Idea, key, normal, vocabulary
from hkrules.messages.bilingual import Text, sentences
from hkrules.model import Span
from hkrules.model.answer import Answer
from hkrules.model.meaning import Modality
from hkrules.store.catalogue import Entry

_MOST_WHOLE = 50
_MOST_ASKED, _MOST_OTHERS = 30, 10
"""Of a list too long to quote whole, how many are quoted of the kind that was asked for, and of all other kinds."""
_MOST_IDEAS = 4
"""A question with more to it than this is about one rule, and asks for no list."""
_SENTENCE_END = re.compile(r"(?<=\w\w[a-z\d)\"”]\.) (?=[A-Z])|(?<=。)(?=.)")

_HEADINGS: dict[Modality, Text] = {
    "must": Text("Must", "必須"),
    "must-not": Text("Must not", "不得"),
    "should": Text("Should", "宜"),
    "should-not": Text("Should not", "不宜"),
    "need-not": Text("Need not", "無須"),
    "may": Text("May", "可以"),
    "entitled": Text("Is entitled to", "有權"),
}
_AKIN: dict[Modality, tuple[Modality, ...]] = {
    "must-not": ("should-not",),
    "may": ("entitled",),
    "entitled": ("may",),
}
_REMOTENESS = {"included": 1, "kind": 2}
"""What binds a wider class of persons says less about the party than what names it."""
_COUNTED = Text("{}: {}", "{} {} 項")
_FOUND = Text("Provisions for {}{}. {}.", "找到有關「{}」{}的條文：{}。")
_ON = Text(", on {}", "並涉及{}")
_NONE_OF_THAT_KIND = Text("None was found under “{}”.", "當中找不到「{}」一類。")
_SOME_SHOWN = Text(
    "Only {} of the {} are quoted. Name a subject or a rulebook to narrow the list; the JSON has them all.",
    "只引述了 {} 項（共 {} 項）。請指明事項或規則以收窄範圍；JSON 載有全部。",
)
_MAY_BE_MORE = Text(
    "These are the provisions in which the party was read as the one who acts. Others, such as those in the passive"
    " or that were not read, may bind it too.",
    "以上是讀出以該方為行事者的條文。其他條文（例如以被動語態寫成或未能讀懂的）亦可能對其有約束力。",
)
_KINDS_HAVE_MORE = Text(
    "Some kinds of this party have further provisions, which are not listed: {}.",
    "該方的某些類別另有條文，未有列出：{}。",
)
_LIMITS = Text("Limits: {}.", "限度：{}。")
_REACHES = Text("Applies through “{}”{}.", "經「{}」而適用{}。")
_ONLY_SOME = Text("Applies only to “{}”.", "只適用於「{}」。")

_DUTIES = """
    SELECT d.party, d.citation, d.document, d.lang, d.edition, d.actor, d.modality, d.action, d.conditions,
      d.exceptions, d.relation, d.because, d.statement_id, c.position, c.text, s.span_start, s.span_end,
      json_extract(s.reading, '$.inherited_from') AS lead,
      (SELECT group_concat(words, char(10)) FROM limits WHERE statement_id = s.id AND role = 'requirement') AS limits
    FROM actor_duties d JOIN statements s ON s.id = d.statement_id JOIN clauses c ON c.id = s.clause_id
    WHERE d.party_key IN ({}) ORDER BY c.id, s.span_start
"""
_KINDS = """
    SELECT DISTINCT own.party, own.party_key, own.document FROM actor_duties own
    WHERE own.relation = 'named' AND own.party_key IN (
      SELECT kind.party_key FROM actor_parties kind JOIN actor_parties asked ON asked.actor_id = kind.actor_id
      WHERE kind.relation IN ('included', 'kind') AND asked.relation = 'named' AND asked.party_key IN ({}))
"""
_parties: WeakKeyDictionary[Library, dict[str, str]] = WeakKeyDictionary()


@dataclass(slots=True)
class _Item:
    """One sentence, or one lead-in with its items, and the duties of one modality that were read in it."""

    entry: Entry
    position: int
    span: Span | None
    """None for the last sentence, which is a lead-in."""
    modality: Modality
    rows: list[Row] = field(default_factory=list)

    @property
    def limits(self) -> list[str]:
        return list(dict.fromkeys(words for row in self.rows for words in (row["limits"] or "").splitlines()))


def list_duties(asking: Asking, library: Library, text: str, within: list[Entry]) -> Answer | None:
    """None unless a `normal` text asks what a party must, may or must not do, and the register has some of that."""
    if not may_ask_for_duties(text):
        return None
    if library not in _parties:
        keys = [name for (name,) in asking.kb.reader.rows("SELECT DISTINCT party_key FROM actor_parties")]
        _parties[library] = {form: name for name in keys for form in (normal(name), name)}
    if not (asked := duty_question(" ".join(text.split()), _parties[library], library.glossary)):
        return None
    ideas = vocabulary().ideas(asked.subject, library.glossary, library.index.occurs)
    ideas = [idea for idea in ideas if not idea.light] or [idea for idea in ideas if len(idea.words) > 1]
    if len(ideas) > _MOST_IDEAS:
        return None
    found = _items(asking, asked, within)
    if ideas:
        found = [item for item in found if _is_about(asking, _passage(asking, item), ideas)]
    order = list(dict.fromkeys([asked.modality, *_AKIN.get(asked.modality, ()), *_HEADINGS]))
    if not found or (ideas and not any(item.modality == asked.modality for item in found)):
        return None  # the subject may be in other words, which a search is better at finding
    # A duty in a sentence that also lifts one is a proviso, and no way to open a list.
    lifting = {(item.entry, item.position, item.span) for item in found if item.modality == "need-not"}
    found.sort(key=lambda item: (item.entry, item.position, item.span) in lifting)
    found.sort(key=lambda item: (order.index(item.modality), _REMOTENESS.get(item.rows[0]["relation"], 0)))
    answer = _answer(asking, asked, found, ideas)
    if kinds := _kinds_with_more(asking, asked, within):
        answer.warnings.insert(0, _KINDS_HAVE_MORE(kinds).render(asking.lang))
    return answer


def _kinds_with_more(asking: Asking, asked: DutyQuestion, within: list[Entry]) -> list[str]:
    """The parties that the one asked about takes in, and that have duties under their own names."""
    rows = asking.kb.reader.rows(_KINDS.format(", ".join("?" * len(asked.parties))), asked.parties)
    documents = {entry.id for entry in within}
    names = {row["party_key"]: row["party"] for row in rows if row["document"] in documents}
    return [name for name_key, name in names.items() if name_key not in asked.parties][:_MOST_OTHERS]


def _items(asking: Asking, asked: DutyQuestion, within: list[Entry]) -> list[_Item]:
    """A clause that is loaded in both languages is listed once, in the language of the answer."""
    entries = {(entry.id, entry.lang, entry.edition): entry for entry in within}
    rows = asking.kb.reader.rows(_DUTIES.format(", ".join("?" * len(asked.parties))), asked.parties)
    rows = [row for row in rows if (row["document"], row["lang"], row["edition"]) in entries]
    in_own_language = {row["citation"].partition("(")[0] for row in rows if row["lang"] == asking.lang}
    found: dict[tuple[object, ...], _Item] = {}
    for row in sorted(rows, key=lambda row: row["lang"] != asking.lang):
        if row["lang"] == asking.lang or row["citation"].partition("(")[0] not in in_own_language:
            entry = entries[row["document"], row["lang"], row["edition"]]
            span: Span | None = _sentence(row["text"], row["span_start"], row["span_end"])
            position = row["position"] if row["lead"] is None else row["lead"]
            if row["lead"] is not None or (span and span[1] == len(row["text"]) and is_lead_in(row["text"])):
                span = None
            place = (row["citation"], row["text"][slice(*span)]) if span else position
            item = _Item(entry, position, span, row["modality"])
            found.setdefault((entry, place, item.modality), item).rows.append(row)
    return list(found.values())


def _sentence(text: str, start: int, end: int) -> Span:
    breaks = [found.span() for found in _SENTENCE_END.finditer(text)]
    return max((b for _, b in breaks if b <= start), default=0), min(
        (a for a, _ in breaks if a >= end), default=len(text)
    )


def _last_sentence(text: str) -> str:
    return _SENTENCE_END.split(text)[-1]


def _passage(asking: Asking, item: _Item) -> Passage:
    line = line_at(asking.kb, item.entry, item.position)
    above = [_last_sentence(lead.text) for lead in lead_ins(asking.kb, item.entry, line)]
    own = line.text[slice(*item.span)] if item.span else _last_sentence(line.text)
    below = [] if item.span else items(asking.kb, item.entry, line)
    lines = [*above, f"{line.number or ''} {own}".strip() if above else own, *below]
    return Passage(item.entry, line.citation, item.position, "\n".join(lines))


def _is_about(asking: Asking, passage: Passage, ideas: Sequence[Idea]) -> bool:
    """Each idea is in the passage, in the heading that it stands under, or in its document's title."""
    line, texts = line_at(asking.kb, passage.entry, passage.position), [passage.text, passage.entry.title]
    if line.parent is not None:
        parent = line_at(asking.kb, passage.entry, line.parent - passage.entry.first_clause_id)
        texts += [parent.text] if parent.kind in ("heading", "part") else []
    words = f" {' '.join(key(normal(' '.join(texts))))} "
    return all(any(f" {' '.join(key(form))} " in words for form in (*idea.forms, *idea.terms)) for idea in ideas)


def _answer(asking: Asking, asked: DutyQuestion, found: list[_Item], ideas: list[Idea]) -> Answer:
    lang, counts = asking.lang, Counter(item.modality for item in found)
    wanted = counts[asked.modality]
    shown = found[: min(wanted, _MOST_ASKED)] + found[wanted:][:_MOST_OTHERS] if found[_MOST_WHOLE:] else found
    party = min((row for item in found for row in item.rows), key=lambda row: row["lang"] != lang)["party"]
    tally = [_COUNTED(_HEADINGS[modality], str(count)) for modality, count in counts.items()]
    on = _ON([Text("{}", "「{}」")(idea.words) for idea in ideas]) if ideas else ""
    summary = sentences(
        [_FOUND(party, on, tally), *([] if wanted else [_NONE_OF_THAT_KIND(_HEADINGS[asked.modality])])]
    )
    limits = [Idea(words, (normal(words),)) for item in shown for words in item.limits]
    answer = quote("duties", "answered", summary, [_passage(asking, item) for item in shown], lang, [*ideas, *limits])
    for _, group in groupby(zip(shown, answer.details["passages"], strict=True), lambda pair: pair[0].modality):
        for at, (item, passage) in enumerate(group):
            passage["heading"] = "" if at else _HEADINGS[item.modality].render(lang)
            passage["note"] = _note(item).render(lang)
    if len(shown) < len(found):
        answer.warnings.insert(0, _SOME_SHOWN(str(len(shown)), str(len(found))).render(lang))
    answer.warnings.append(_MAY_BE_MORE.render(lang))
    rows = {row["statement_id"]: row for item in found for row in item.rows}
    names = ("citation", "lang", "actor", "modality", "action", "conditions", "exceptions")
    answer.details["duties"] = [
        {name: row[name] or "" for name in names} | {"limits": (row["limits"] or "").splitlines()}
        for row in rows.values()
    ]
    return answer


def _note(item: _Item) -> Text:
    """Its limits, and how it reaches the party if it does not name it."""
    row = item.rows[0]
    notes = [_LIMITS(item.limits)] if item.limits else []
    if row["relation"] == "some":
        notes.append(_ONLY_SOME(row["actor"]))
    elif row["relation"] != "named":
        notes.append(_REACHES(row["actor"], Text(" ({})", "（{}）")(row["because"]) if row["because"] else ""))
    return sentences(notes)
