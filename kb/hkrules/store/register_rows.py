"""The registers of the documents in force, as typed rows: obligations, thresholds and definitions."""

import json
from collections import Counter, defaultdict
from sqlite3 import Row
from typing import Any, Literal, NamedTuple

from hkrules.messages.finding_names import MODALITIES
from hkrules.model import Lang, Span
from hkrules.model.meaning import Modality
from hkrules.store.catalogue import RESTATEMENT, Catalogue
from hkrules.store.database import Reader

READINGS = MODALITIES | {"unread": ("not read: check it yourself", "未能解讀，請自行查閱")}
"""The names of each `ListedObligation.modality`."""

_PERIODS = {"second", "minute", "hour", "day", "business-day", "trading-day", "week", "month", "year"}
_IN_FORCE = "(document || ' ' || edition) IN (SELECT value FROM json_each(?))"
_POSITION = "(SELECT position FROM clauses WHERE id = clause_id) AS position"


class Reach(NamedTuple):
    """How a duty's actor reaches a party."""

    party: str
    relation: str
    """See `link.actors.Relation`."""
    path: str
    because: list[str]
    """The citations of the definitions that say so."""


class StatedLimit(NamedTuple):
    words: str
    role: str
    complies: str | None
    """How a value that complies stands to the bound."""
    bound: str
    unit: str
    event: str
    """What a period runs from, or is counted back from."""
    conditions: str
    deadline: bool
    """It is a time by which something is to be done."""
    executable: bool


class ListedObligation(NamedTuple):
    """One duty, power or exemption, in one language."""

    id: int
    """It holds within one build only."""
    twin: int | None
    """The `id` of the same duty in the other language."""
    citation: str
    document: str
    lang: Lang
    actor: str
    modality: Modality | Literal["unread"]
    """`unread` for a sentence that the grammar could not read, which may hold a duty. It is all in `unread`."""
    action: str
    conditions: list[str]
    exceptions: list[str]
    limits: list[StatedLimit]
    discretion: str
    unread: str
    parties: dict[str, Reach]
    """Each party that it binds, by `party_key`."""
    position: int
    """Of its clause in the document."""
    span: Span
    modal_at: int
    """Where in the clause's text its modal starts."""
    nth: int
    """Its index among that clause's obligations; -1 for an unread sentence."""
    notice: str

    def to_dict(self) -> dict[str, Any]:
        limits = [limit._asdict() for limit in self.limits]
        found = self._asdict() | {"limits": limits, "parties": [reach._asdict() for reach in self.parties.values()]}
        return {name: value for name, value in found.items() if name not in ("span", "modal_at", "nth")}


class ListedThreshold(NamedTuple):
    citation: str
    document: str
    lang: Lang
    subject: str
    comparator: str
    value: str
    unit: str
    words: str
    role: str
    per: str
    event: str
    actor: str
    modality: str
    conditions: str
    exceptions: str
    notice: str

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()


class ListedDefinition(NamedTuple):
    citation: str
    document: str
    lang: Lang
    term: str
    translation: str
    meaning: str
    scope: list[str]
    """The labels of the provisions in which it holds; empty for the whole document."""
    notice: str

    def to_dict(self) -> dict[str, Any]:
        return self._asdict()


def _rows(reader: Reader, catalogue: Catalogue, select: str, order: str) -> list[Row]:
    in_force = json.dumps([f"{id} {edition}" for id, edition in catalogue.edition_of.items()])
    return reader.rows(f"{select} WHERE {_IN_FORCE} ORDER BY {order}", [in_force])


def _notice(catalogue: Catalogue, row: Row) -> str:
    return RESTATEMENT["en"] if catalogue.by_name[row["document"], row["lang"]].restatement else ""


def load_obligations(reader: Reader, catalogue: Catalogue) -> list[ListedObligation]:
    """In reading order."""
    parties: defaultdict[int, dict[str, Reach]] = defaultdict(dict)
    for row in reader.rows("SELECT * FROM actor_parties ORDER BY id"):
        because = row["because"].split(", ") if row["because"] else []
        parties[row["actor_id"]][row["party_key"]] = Reach(row["party"], row["relation"], row["path"], because)
    limits: defaultdict[int, list[StatedLimit]] = defaultdict(list)
    for row in _rows(reader, catalogue, "SELECT * FROM limits", "id"):
        if row["role"] != "trigger":
            limits[row["statement_id"]].append(_limit(row))
    unread = "(SELECT unread FROM statements WHERE id = statement_id) AS unread"
    rows = _rows(reader, catalogue, f"SELECT *, {_POSITION}, {unread} FROM obligations", "id")
    of_statement = {row["statement_id"]: row["id"] for row in rows if row["statement_id"]}
    twins: dict[int, int] = {}
    for en, zh in reader.rows("SELECT en_statement_id, zh_statement_id FROM statement_twins"):
        if en in of_statement and zh in of_statement:
            twins |= {of_statement[en]: of_statement[zh], of_statement[zh]: of_statement[en]}
    found, before = [], Counter[int]()
    for row in rows:
        found.append(
            ListedObligation(
                id=row["id"],
                twin=twins.get(row["id"]),
                actor=row["actor"] or "",
                action=row["action"] or "",
                discretion=row["discretion"] or "",
                unread=row["unread"] or "",
                **{name: row[name] for name in ("citation", "document", "lang", "modality", "position")},
                conditions=json.loads(row["conditions"] or "[]"),
                exceptions=json.loads(row["exceptions"] or "[]"),
                limits=limits.get(row["statement_id"], []),
                parties=parties.get(row["actor_id"], {}),
                span=(row["span_start"], row["span_end"]),
                modal_at=row["span_start"] if row["marker_start"] is None else row["marker_start"],
                nth=before[row["clause_id"]],
                notice=_notice(catalogue, row),
            )
        )
        before[row["clause_id"]] += 1
    return found


def load_unread(reader: Reader, catalogue: Catalogue) -> list[ListedObligation]:
    """The sentences that could not be read, in the shape of the register's rows. Their ids are below zero."""
    select = f"SELECT * FROM (SELECT *, {_POSITION} FROM statements WHERE kind = 'unread')"
    return [
        ListedObligation(
            id=-row["id"],
            twin=None,
            **{name: row[name] for name in ("citation", "document", "lang", "position")},
            actor="",
            modality="unread",
            action="",
            conditions=[],
            exceptions=[],
            limits=[],
            discretion="",
            unread=row["words"],
            parties={},
            span=(row["span_start"], row["span_end"]),
            modal_at=row["span_start"],
            nth=-1,
            notice=_notice(catalogue, row),
        )
        for row in _rows(reader, catalogue, select, "id")
    ]


def _limit(row: Row) -> StatedLimit:
    deadline = row["unit"] in _PERIODS and bool(row["before_event"] or row["complies"] in ("<", "<="))
    bound, unit, event, conditions = (row[name] or "" for name in ("bound", "unit", "from", "conditions"))
    executable = bool(row["executable"])
    return StatedLimit(row["words"], row["role"], row["complies"], bound, unit, event, conditions, deadline, executable)


def load_thresholds(reader: Reader, catalogue: Catalogue) -> list[ListedThreshold]:
    rows = _rows(reader, catalogue, 'SELECT *, "from" AS event FROM thresholds', "clause_id, span_start")
    names = ListedThreshold._fields[:-1]
    return [ListedThreshold._make([*(row[name] or "" for name in names), _notice(catalogue, row)]) for row in rows]


def load_definitions(reader: Reader, catalogue: Catalogue) -> list[ListedDefinition]:
    names = ListedDefinition._fields[:-2]
    return [
        ListedDefinition._make(
            [*(row[name] or "" for name in names), json.loads(row["scope"] or "[]"), _notice(catalogue, row)]
        )
        for row in _rows(reader, catalogue, "SELECT * FROM definitions", "term_key, id")
    ]
