"""The facts that a clause names, as the inputs of its calculator."""

from contextlib import suppress
from typing import Any

from hkrules.errors import HkrulesError
from hkrules.evaluate.inputs import Input, Kind
from hkrules.evaluate.statements.periods import CALENDARS
from hkrules.evaluate.statements.plan import OTHER
from hkrules.messages.bilingual import Text, amount
from hkrules.web.page_request import Visit

_KINDS: dict[str, Kind] = {"number": "number", "boolean": "boolean", "date": "date"}
_NONE_OF_THESE = Text("none of these", "以上皆非")


def fact_inputs(visit: Visit, citation: str) -> dict[str, Input]:
    """An input for each fact, named and labelled in the reader's language where that text has the clause."""
    with suppress(HkrulesError):
        details = visit.kb.evaluate("rule", lang=visit.lang, source=visit.source, clause=citation).details
        details = details["versions"][visit.lang] if "versions" in details else details
        return {fact["name"]: _input(visit, fact) for fact in details.get("facts", ())}
    return {}


def _input(visit: Visit, fact: dict[str, Any]) -> Input:
    label = fact["label"]
    if unit := fact["unit"]:
        label += visit.say(" ({})", "（{}）").format(amount("", unit).render(visit.lang).strip().removeprefix("個"))
    if fact["kind"] == "calendar":
        return Input(fact["name"], "choice", _literal(label), CALENDARS)
    choices = {value: _NONE_OF_THESE if value == OTHER else _literal(value) for value in fact["choices"]}
    return Input(
        fact["name"], "choice" if choices else _KINDS.get(fact["kind"], "text"), _literal(label), choices or None
    )


def _literal(words: str) -> Text:
    return Text("{}", "{}")(words)
