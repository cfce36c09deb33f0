"""The duties of a party: those that name it, and those that reach it through a definition."""

from typing import Any, NamedTuple

from hkrules.errors import NotFound
from hkrules.link.party_names import party_key
from hkrules.model import Lang
from hkrules.model.meaning import Modality
from hkrules.store.catalogue import Catalogue
from hkrules.store.database import Reader, clean


class Duty(NamedTuple):
    citation: str
    lang: Lang
    actor: str
    """As the clause names it."""
    modality: Modality
    action: str
    conditions: str
    exceptions: str
    relation: str
    """How the actor reaches the party: see `link.actors.Relation`."""
    path: str
    """The names that lead from the party up to the actor."""
    because: str
    """The citations of the definitions that say so, with commas between; "" for an actor that has none."""

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"because": self.because.split(", ") if self.because else []}


def find_duties(reader: Reader, catalogue: Catalogue, party: str, source: Lang | None = None) -> list[Duty]:
    """What the party must, must not, need not or may do, in reading order. `NotFound` if no duty reaches it."""
    rows = reader.rows(
        f"SELECT document, edition, {', '.join(Duty._fields)} FROM actor_duties WHERE party_key = ? ORDER BY clause_id",
        [party_key(clean(party))],
    )
    duties = [Duty._make(v or "" for v in row[2:]) for row in rows if catalogue.edition_of.get(row[0]) == row[1]]
    if not (duties := [duty for duty in duties if source in (None, duty.lang)]):
        raise NotFound(f"no duty of {party[:60]!r} was read{_suggestion(reader, party)}")
    return duties


def _suggestion(reader: Reader, party: str) -> str:
    from difflib import get_close_matches

    names = [name for (name,) in reader.rows("SELECT DISTINCT party FROM actor_parties") if name != party]
    close = get_close_matches(party[:60], names, 1)
    return f"; did you mean {close[0]!r}?" if close else ""
