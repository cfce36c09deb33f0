"""A party's checklist: a row for each duty in both languages, joined to the marks that were made on it."""

import datetime
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from hkrules.checklist import matching
from hkrules.checklist.marks import STATUSES, Mark, add_mark, load_marks
from hkrules.checklist.parties import Party, find_parties
from hkrules.checklist.wording import Wording, amendment, digest, wording_of
from hkrules.diff import Piece
from hkrules.errors import BadInput, NotFound
from hkrules.evaluate.inputs import nearest
from hkrules.knowledge_base import KnowledgeBase
from hkrules.link.party_names import party_key
from hkrules.model import Lang
from hkrules.store.catalogue import DateLike, iso_date
from hkrules.store.database import clean
from hkrules.store.register_rows import ListedObligation, Reach

BINDING = ("must", "must-not", "should", "should-not", "unread")
"""A sentence that was not read may bind too."""
LONGEST_NAME, LONGEST_EVIDENCE = 200, 10_000
STALE = "this duty has been marked or amended since you opened it; look again before you save"


@dataclass(slots=True)
class Row:
    id: str
    """It changes with the rule's words, so a mark meant for the old words cannot land on the new."""
    citation: str
    duties: dict[Lang, ListedObligation]
    """Empty where the duty has gone and only its marks are left."""
    wordings: dict[Lang, Wording]
    reach: Reach | None
    """None for a duty that names no one."""
    history: list[Mark] = field(default_factory=list)

    @property
    def document(self) -> str:
        return self.citation.partition(":")[0]

    @property
    def mark(self) -> Mark | None:
        return self.history[-1] if self.history else None

    @property
    def on_list(self) -> bool:
        """It requires or forbids something, in either language, or has been marked. The rest only permit or exempt."""
        return bool(self.history) or any(words.modality in BINDING for words in self.wordings.values())

    @property
    def changes(self) -> dict[Lang, list[Piece]]:
        """For each language in which the rule has changed since the last mark, a redline."""
        then = self.mark.wordings if self.mark and self.duties else {}
        found = {lang: amendment(then[lang], now) for lang, now in self.wordings.items() if lang in then}
        return {lang: pieces for lang, pieces in found.items() if pieces}

    @property
    def state(self) -> str:
        """`unmarked`, `reopened`, `gone`, `not-applicable`, or the status of the last mark."""
        if not self.mark:
            return "unmarked"
        if not self.duties:
            return "gone" if self.mark.wordings or self.mark.applies else "not-applicable"
        if self.changes or not self.mark.wordings:
            return "reopened"
        return self.mark.status if self.mark.applies else "not-applicable"

    @property
    def next_date(self) -> str:
        return self.mark.next_date if self.mark and self.state != "not-applicable" else ""

    def shown(self, lang: Lang) -> Lang:
        """The language wanted, if the duty is in it, and else the other."""
        return lang if lang in self.wordings else next(iter(self.wordings))

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "citation": self.citation,
            "state": self.state,
            "duties": {lang: duty.to_dict() for lang, duty in self.duties.items()},
            "changes": {lang: [piece._asdict() for piece in pieces] for lang, pieces in self.changes.items()},
            "history": [mark.to_dict() for mark in self.history],
        }


class Checklists:
    """Every party's checklist in one build. The marks are read afresh each time."""

    def __init__(self, kb: KnowledgeBase) -> None:
        self.kb = kb
        self._unmarked: dict[Party, list[Row]] = {}
        self._matches: dict[Party, tuple[list[int], dict[int, int]]] = {}

    def parties(self) -> list[tuple[Party, int]]:
        """Each with the number of duties that name or reach it and bind it, most first."""
        counts: Counter[Party] = Counter(dict.fromkeys(self._parties.values(), 0))
        for duties in self._joined:
            if any(duty.modality in BINDING for duty in duties.values()):
                counts.update({self._parties[key] for duty in duties.values() for key in duty.parties})
        return counts.most_common()

    def marked_parties(self) -> list[Party]:
        """Those whose checklists have been begun."""
        return list(dict.fromkeys(self._named(mark.party) for mark in load_marks(self.kb.reader.rows)))

    def party(self, name: str) -> Party:
        """By its name in either language. One that no duty reaches any longer is still found if it has marks."""
        party = self._named(clean(name))
        if party.keys & self._parties.keys() or any(party.keys & other.keys for other in self.marked_parties()):
            return party
        if any(_opens_with(duties, party) for duties in self._joined):
            return party
        hint = nearest(name[:60], [name for party in self._parties.values() for name in party if name])
        raise NotFound(f"no duty of {name[:60]!r} was read{f'; {hint}' if hint.endswith('?') else ''}")

    def rows(self, name: str) -> list[Row]:
        """In reading order, and then the duties that have gone."""
        party = self.party(name)
        return self._with_marks(party, load_marks(self.kb.reader.rows))

    def mark(
        self,
        name: str,
        row: Row,
        *,
        who: str,
        applies: bool = True,
        owner: str = "",
        status: str = "not-started",
        next_date: DateLike = "",
        evidence: str = "",
    ) -> Mark:
        """Add to a row's history. It is refused if someone else has marked the row since it was read."""
        party, day = self.party(name), next_date and iso_date(next_date)
        who, owner = (" ".join(clean(text).split()) for text in (who, owner))
        evidence = clean(evidence).replace("\r\n", "\n").strip()
        if status not in STATUSES:
            raise BadInput(f"status cannot be {status[:60]!r}; {nearest(status, STATUSES)}")
        if not who:
            raise BadInput("a mark needs the name of who made it")
        if max(len(who), len(owner)) > LONGEST_NAME or len(evidence) > LONGEST_EVIDENCE:
            raise BadInput(f"a name may have {LONGEST_NAME} characters, and evidence {LONGEST_EVIDENCE:,}")
        wordings = row.wordings if row.duties else {}
        others = [other.wordings for other in self._rows(party) if other.document == row.document]
        said = party.name("en"), row.citation, bool(applies), owner, status, str(day), evidence, who
        rivals = matching.rivals(wordings, others)

        def make(marks: list[Mark]) -> Mark:
            now = next((each for each in self._with_marks(party, marks) if each.id == row.id), None)
            if now is None or now.mark != row.mark:
                raise BadInput(STALE)
            id, when = marks[-1].id + 1 if marks else 1, datetime.datetime.now(datetime.UTC)
            stamp = when.strftime("%Y-%m-%dT%H:%M:%SZ")
            return Mark(id, row.mark.thread if row.mark else id, *said, stamp, wordings, rivals)

        return add_mark(self.kb.path, make)

    def _named(self, name: str) -> Party:
        return self._parties.get(party_key(name)) or Party(name, "")

    @cached_property
    def _parties(self) -> dict[str, Party]:
        return find_parties(self.kb.obligations(), self.kb.glossary().entries)

    @cached_property
    def _joined(self) -> list[dict[Lang, ListedObligation]]:
        """Each duty with its twin. One that is only in Chinese follows the last that came before it in Chinese."""
        duties = {duty.id: duty for duty in self.kb.obligations()}
        documents = {id: index for index, id in enumerate(dict.fromkeys(d.document for d in duties.values()))}
        found, last = [], {}
        for duty in duties.values():
            twin = duties.get(duty.twin or 0)
            if duty.lang == "en":
                found.append(((documents[duty.document], duty.id, 0), {d.lang: d for d in (duty, twin) if d}))
            elif twin:
                last[duty.document] = twin.id
            else:
                found.append(((documents[duty.document], last.get(duty.document, 0), duty.id), {duty.lang: duty}))
        joined = [duties for _, duties in sorted(found, key=lambda each: each[0])]
        return joined + [{sentence.lang: sentence} for sentence in self.kb.unread()]

    def _rows(self, party: Party) -> list[Row]:
        """The party's duties, and those that bind but name no one in the documents that hold any of them."""
        if party not in self._unmarked:
            keys = party.keys
            reaches = [
                next((duty.parties[key] for duty in duties.values() for key in keys if key in duty.parties), None)
                for duties in self._joined
            ]
            pairs = [(next(iter(d.values())), d, reach) for d, reach in zip(self._joined, reaches, strict=True)]
            documents = {first.document for first, duties, reach in pairs if reach or _opens_with(duties, party)}
            rows, seen = [], Counter[str]()
            for first, duties, reach in pairs:
                if reach or (
                    first.document in documents and (_binds_no_one_by_name(duties) or _opens_with(duties, party))
                ):
                    wordings = {lang: self._wording(duty) for lang, duty in duties.items()}
                    key = digest(first.citation, *(words.key for words in wordings.values()))
                    seen[key] += 1
                    rows.append(Row(digest(key, str(seen[key])), first.citation, duties, wordings, reach))
            self._unmarked[party] = rows
        return self._unmarked[party]

    def _wording(self, duty: ListedObligation) -> Wording:
        document = self.kb.document(duty.document, duty.lang)
        assert document
        return wording_of(document, duty, _source_digest(document.source.text))

    def _with_marks(self, party: Party, marks: list[Mark]) -> list[Row]:
        rows, keys = self._rows(party), party.keys
        threads: defaultdict[int, list[Mark]] = defaultdict(list)
        for mark in marks:
            if party_key(mark.party) in keys:
                threads[mark.thread].append(mark)
        anchors = {id: next(m for m in reversed(history) if m.wordings) for id, history in threads.items()}
        matched = self._matched(party, list(anchors.values()))
        found = [
            Row(row.id, row.citation, row.duties, row.wordings, row.reach, threads.pop(matched.get(index, 0), []))
            for index, row in enumerate(rows)
        ]
        gone = ((anchors[id], history) for id, history in threads.items())
        return found + [Row(f"gone-{last.thread}", last.citation, {}, last.wordings, None, h) for last, h in gone]

    def _matched(self, party: Party, anchors: list[Mark]) -> dict[int, int]:
        ids = [mark.id for mark in anchors]
        if (kept := self._matches.get(party)) and kept[0] == ids:
            return kept[1]
        rows, within = self._rows(party), defaultdict(list)
        for index, row in enumerate(rows):
            within[row.document].append(index)

        def candidates(mark: Mark) -> list[int]:
            if (document := mark.citation.partition(":")[0]) in self.kb.catalogue.edition_of:
                return within[document]
            # Its document may have been renamed, but another's duty that is merely like it is not the same one.
            paragraphs = {words.paragraph for words in mark.wordings.values()}
            holders = {row.document for row in rows if paragraphs & {w.paragraph for w in row.wordings.values()}}
            return [index for document in holders for index in within[document]]

        duties = {index: (row.citation, row.wordings) for index, row in enumerate(rows)}
        found = matching.match([(mark, candidates(mark)) for mark in anchors], duties)
        self._matches[party] = ids, found
        return found


_source_digest = lru_cache(maxsize=4)(digest)


def _binds_no_one_by_name(duties: dict[Lang, ListedObligation]) -> bool:
    return not any(duty.actor for duty in duties.values()) and any(d.modality in BINDING for d in duties.values())


def _opens_with(duties: dict[Lang, ListedObligation], party: Party) -> bool:
    """No actor was read in a duty, but it begins with the party's name, so the reading may have missed it."""
    openings = (party_key(duty.action[:LONGEST_NAME]) for duty in duties.values() if not duty.actor)
    return any(opening.startswith(key) for opening in openings for key in party.keys if len(key) > 1)
