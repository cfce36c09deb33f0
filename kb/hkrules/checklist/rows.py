"""A party's checklist: a row for each duty in both languages, joined to the marks that were made on it."""

import datetime
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from hkrules.checklist import matching
from hkrules.checklist.marks import STATUSES, Mark, add_mark, load_marks
from hkrules.checklist.parties import Party, find_parties
from hkrules.checklist.selection import BINDING, Twins, duties_of, join_twins, opens_with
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

LONGEST_NAME, LONGEST_EVIDENCE = 200, 10_000
STALE = "this duty has been marked or amended since you opened it; look again before you save"


@dataclass(slots=True)
class Row:
    id: str
    """It changes with the rule's words, so a mark meant for the old words cannot land on the new."""
    citation: str
    duties: Twins
    """Empty where the duty has gone and only its marks are left."""
    wordings: dict[Lang, Wording]
    reach: Reach | None
    """None for a duty in which no party was read."""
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
        self._scores: dict[tuple[Party, int], dict[int, float]] = {}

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
        if any(opens_with(duties, party) for duties in self._joined):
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
    def _joined(self) -> list[Twins]:
        return join_twins(self.kb.obligations()) + [{sentence.lang: sentence} for sentence in self.kb.unread()]

    def _rows(self, party: Party) -> list[Row]:
        if party not in self._unmarked:
            rows, seen = [], Counter[str]()
            for duties, reach in duties_of(party, self._joined):
                citation = next(iter(duties.values())).citation
                wordings = {lang: self._wording(duty) for lang, duty in duties.items()}
                key = digest(citation, *(words.key for words in wordings.values()))
                seen[key] += 1
                rows.append(Row(digest(key, str(seen[key])), citation, duties, wordings, reach))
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
        matched = matching.match((mark, self._fits(party, mark)) for mark in anchors.values())
        found = [
            Row(row.id, row.citation, row.duties, row.wordings, row.reach, threads.pop(matched.get(index, 0), []))
            for index, row in enumerate(rows)
        ]
        gone = ((anchors[id], history) for id, history in threads.items())
        return found + [Row(f"gone-{last.thread}", last.citation, {}, last.wordings, None, h) for last, h in gone]

    def _fits(self, party: Party, mark: Mark) -> dict[int, float]:
        """A mark's score against each row of its document, by the row's index."""
        if (party, mark.id) not in self._scores:
            rows, documents = self._rows(party), {mark.citation.partition(":")[0]}
            if documents.isdisjoint(self.kb.catalogue.edition_of):
                # It may have been renamed. Another document's duty that is merely like it is not the same one.
                paragraphs = {words.paragraph for words in mark.wordings.values()}
                documents = {row.document for row in rows if paragraphs & {w.paragraph for w in row.wordings.values()}}
            self._scores[party, mark.id] = {
                index: matching.score(mark, row.citation, row.wordings)
                for index, row in enumerate(rows)
                if row.document in documents
            }
        return self._scores[party, mark.id]


_source_digest = lru_cache(maxsize=4)(digest)
