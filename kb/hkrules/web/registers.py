"""The lists: obligations, thresholds, coverage, definitions and the glossary."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from datasette import Response

from hkrules.errors import NotFound
from hkrules.link.party_names import party_key
from hkrules.messages.bilingual import COMPARISONS, LANGUAGES
from hkrules.messages.finding_names import MODALITIES
from hkrules.store.coverage import count_limits, total
from hkrules.store.register_rows import READINGS, ListedObligation
from hkrules.web.current_build import IN_FORCE
from hkrules.web.facets import Facet, column, document_facet, listing, narrowed
from hkrules.web.page_request import Visit
from hkrules.web.rendering import page

_POSITION = "(SELECT position FROM clauses WHERE id = clause_id) AS position"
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
ROLES = {"requirement": ("requirement", "要求"), "trigger": ("trigger", "觸發條件"), "amount": ("amount", "款額")}
_ORIGINS = {
    "bundled": ("bundled", "內置"),
    "learnt": ("stated in the texts", "取自文本"),
    "user": ("your own", "自訂"),
}
UNITS = {
    "HKD": ("HK dollars", "港元"),
    "RMB": ("renminbi", "元人民幣"),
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
        document_facet(visit),
        Facet("source", visit.say("Text", "文本"), LANGUAGES, lambda row: column(row, "lang")),
    ]


def _modality(visit: Visit) -> Facet:
    return Facet("modality", visit.say("Modality", "性質"), MODALITIES)


def _words(*columns: str) -> Any:
    return lambda row: " ".join(row[name] or "" for name in ("citation", *columns))


def _own_language_first(visit: Visit, sql: str) -> list[Any]:
    return visit.snapshot.keep(
        (sql, visit.lang), lambda: sorted(visit.snapshot.rows(sql), key=lambda row: row["lang"] != visit.lang)
    )


def _register(visit: Visit) -> tuple[list[ListedObligation], list[Facet], Callable[[ListedObligation], str]]:
    """`actor`, or `party`, takes in the duties that reach it through definitions, however its name is spelled."""
    rows = visit.snapshot.keep(
        ("obligations", visit.lang), lambda: sorted(visit.kb.obligations(), key=lambda row: row.lang != visit.lang)
    )
    names = visit.snapshot.keep(
        "parties",
        lambda: {key: reach.party for row in visit.kb.obligations()[::-1] for key, reach in row.parties.items()},
    )
    if typed := visit.args.pop("party", "") or visit.args.get("actor"):
        visit.args["actor"] = names.get(party_key(typed), typed)
    actor = Facet("actor", visit.say("Applies to", "適用於"), several=lambda row: [names[key] for key in row.parties])
    facets = [actor, _modality(visit), *_where(visit)]
    return rows, facets, lambda row: " ".join((row.citation, row.actor, row.action, *row.conditions, *row.exceptions))


def obligations(visit: Visit) -> Response:
    found = listing(visit, *_register(visit))
    chosen = party_key(visit.args.get("actor", ""))
    return page(visit, "register.html", found=found, chosen=chosen, unread=_unread(visit), readings=READINGS)


def obligations_shown(visit: Visit) -> Sequence[ListedObligation]:
    """The rows of every page of the register, under the filters in the address, and then the unread sentences."""
    return [*narrowed(visit, *_register(visit)), *_unread(visit)]


def _unread(visit: Visit) -> Sequence[ListedObligation]:
    """Those of the texts in view. Nothing says whom they bind, or how, so those filters cannot leave them out."""
    with suppress(NotFound):
        return narrowed(visit, visit.kb.unread(visit.args.get("actor")), _where(visit), lambda row: row.unread)
    return []


def thresholds(visit: Visit) -> Response:
    facets = [
        Facet("actor", visit.say("Actor", "責任方")),
        _modality(visit),
        Facet("role", visit.say("Role", "作用"), ROLES),
        Facet("comparator", visit.say("Limit", "界限"), COMPARISONS),
        Facet("unit", visit.say("Unit", "單位"), UNITS),
        *_where(visit),
    ]
    found = listing(visit, _own_language_first(visit, _THRESHOLDS), facets, _words("subject", "words", "value", "text"))
    return page(visit, "thresholds.html", found=found, units=UNITS, roles=ROLES, around=_around)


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
