"""The lists: obligations, thresholds, coverage, definitions and the glossary."""

import re
from collections import Counter, defaultdict
from typing import Any

from datasette import Response

from hkrules.link.party_names import party_key
from hkrules.messages.bilingual import COMPARISONS, LANGUAGES
from hkrules.messages.finding_names import MODALITIES
from hkrules.store.coverage import count_limits, total
from hkrules.web.current_build import IN_FORCE
from hkrules.web.facets import Facet, listing
from hkrules.web.page_request import Visit
from hkrules.web.rendering import page

_POSITION = "(SELECT position FROM clauses WHERE id = clause_id) AS position"
_OBLIGATIONS = f"SELECT *, {_POSITION} FROM obligations_register WHERE {IN_FORCE} ORDER BY clause_id"
_PARTIES = f"""
SELECT party, party_key, relation, path, because, actor_id
FROM (SELECT p.*, a.document FROM actor_parties p JOIN actors a ON a.id = p.actor_id) WHERE {IN_FORCE} ORDER BY id"""
_THRESHOLDS = f"""
SELECT *, {_POSITION}, (SELECT text FROM clauses WHERE id = clause_id) AS text
FROM thresholds WHERE {IN_FORCE} ORDER BY clause_id, span_start"""
_DEFINITIONS = f"""
SELECT *, {_POSITION}, (SELECT group_concat(document || ':' || value, ', ') FROM json_each(scope)) AS holds_in
FROM definitions WHERE {IN_FORCE} ORDER BY term_key, id"""
_COVERAGE = f"""
SELECT *, (SELECT group_concat(value, '; ') FROM json_each(stray_numbers)) AS unread
FROM coverage WHERE {IN_FORCE} ORDER BY clause_id"""

_CONTEXT = {"en": 75, "zh": 22}
_LEVELS = {
    "executable": ("executable", "可運算"),
    "structured": ("structured", "已結構化"),
    "text only": ("text only", "只有文字"),
}
_ROLES = {"requirement": ("requirement", "要求"), "trigger": ("trigger", "觸發條件"), "amount": ("amount", "款額")}
_ORIGINS = {
    "bundled": ("bundled", "內置"),
    "learnt": ("stated in the texts", "取自文本"),
    "user": ("your own", "自訂"),
}
_UNITS = {
    "contract": ("contracts", "張"),
    "point": ("points", "點"),
    "series": ("series", "期權系列"),
    "strike": ("strikes", "行使價"),
    "tick": ("ticks", "最低價格波幅"),
    "times": ("times", "倍"),
    "percent": ("per cent", "%"),
    "second": ("seconds", "秒"),
    "minute": ("minutes", "分鐘"),
    "hour": ("hours", "小時"),
    "day": ("days", "日"),
    "business-day": ("Business Days", "營業日"),
    "trading-day": ("trading days", "交易日"),
    "week": ("weeks", "星期"),
    "month": ("months", "個月"),
    "year": ("years", "年"),
}


def _where(visit: Visit) -> list[Facet]:
    return [
        Facet("document", visit.say("Document", "文件")),
        Facet("source", visit.say("Text", "文本"), LANGUAGES, lambda row: row["lang"]),
    ]


def _who(visit: Visit) -> list[Facet]:
    return [Facet("actor", visit.say("Actor", "責任方")), Facet("modality", visit.say("Modality", "性質"), MODALITIES)]


def _words(*columns: str) -> Any:
    return lambda row: " ".join(row[column] or "" for column in ("citation", *columns))


def _own_language_first(visit: Visit, sql: str) -> list[Any]:
    return visit.snapshot.keep(
        (sql, visit.lang), lambda: sorted(visit.snapshot.rows(sql), key=lambda row: row["lang"] != visit.lang)
    )


def obligations(visit: Visit) -> Response:
    """`party` takes in the duties that reach it through definitions; `actor` only those that use its very words."""
    names, bound = visit.snapshot.keep("parties", lambda: _parties(visit))
    chosen = party_key(visit.args.get("party", ""))
    party = Facet(
        "party",
        visit.say("Applies to", "適用於"),
        several=lambda row: [names[key] for key in bound.get(row["actor_id"], ())],
    )
    text = _words("actor", "action", "conditions", "exceptions")
    found = listing(visit, _own_language_first(visit, _OBLIGATIONS), [party, *_who(visit), *_where(visit)], text)
    reasons = {actor: parties[chosen] for actor, parties in bound.items() if chosen in parties}
    return page(visit, "register.html", found=found, reasons=reasons)


def _parties(visit: Visit) -> tuple[dict[str, str], dict[int, dict[str, Any]]]:
    """One name for each party's key; and for each actor, the parties that it binds, with the reasons."""
    names: dict[str, str] = {}
    bound: dict[int, dict[str, Any]] = {}
    for row in visit.snapshot.rows(_PARTIES):
        names.setdefault(row["party_key"], row["party"])
        bound.setdefault(row["actor_id"], {})[row["party_key"]] = row
    return names, bound


def thresholds(visit: Visit) -> Response:
    facets = [
        *_who(visit),
        Facet("role", visit.say("Role", "作用"), _ROLES),
        Facet("comparator", visit.say("Limit", "界限"), COMPARISONS),
        Facet("unit", visit.say("Unit", "單位"), _UNITS),
        *_where(visit),
    ]
    found = listing(visit, _own_language_first(visit, _THRESHOLDS), facets, _words("subject", "words", "value", "text"))
    return page(visit, "thresholds.html", found=found, units=_UNITS, roles=_ROLES, around=_around)


def _around(row: Any) -> tuple[str, str]:
    """A few words on each side of a threshold, from its own paragraph or table cell."""
    room = _CONTEXT[row["lang"]]
    before = re.split("[\t\n]", row["text"][: row["span_start"]])[-1]
    after = re.split("[\t\n]", row["text"][row["span_end"] :])[0]
    if len(before) > room:
        before = "… " + re.sub("^[!-~]* ?", "", before[-room:])
    if len(after) > room:
        after = re.sub(" ?[!-~]*$", "", after[:room]) + " …"
    return before, after


def definitions(visit: Visit) -> Response:
    text = _words("term", "translation", "meaning")
    found = listing(visit, _own_language_first(visit, _DEFINITIONS), _where(visit), text)
    return page(visit, "definitions.html", found=found)


def glossary(visit: Visit) -> Response:
    entries = visit.snapshot.keep("glossary", lambda: sorted(visit.kb.glossary().entries, key=lambda e: e.en.lower()))
    facets = [Facet("origin", visit.say("Origin", "來源"), _ORIGINS, lambda entry: entry.origin)]
    found = listing(visit, entries, facets, lambda entry: " ".join((entry.en, *entry.variants, *entry.zh)))
    return page(visit, "glossary.html", found=found, origins=_ORIGINS)


def coverage(visit: Visit) -> Response:
    rows = _own_language_first(visit, _COVERAGE)
    unread = {"unread": ("with a number not read", "有未解讀的數字")}
    facets = [
        Facet("coverage", visit.say("Read as", "解讀程度"), _LEVELS),
        Facet("numbers", visit.say("Numbers", "數字"), unread, lambda row: "unread" if row["unread"] else ""),
        *_where(visit),
    ]
    counts: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for row in rows:
        if visit.args.get("document") in (None, row["document"]):
            counts[row["document"], row["lang"]][row["coverage"]] += 1
    found = listing(visit, rows, facets, _words("text"))
    entries = [entry for entry in visit.kb.documents() if visit.args.get("document") in (None, entry.id)]
    share = total(count_limits(visit.kb.reader, entries).values())
    return page(visit, "coverage.html", found=found, levels=_LEVELS, counts=counts, share=share)
