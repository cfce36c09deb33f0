"""A topic's form, made from its declaration and from the values that the loaded text names."""

from contextlib import suppress
from typing import NamedTuple

from hkrules.errors import BadInput
from hkrules.evaluate import TOPICS
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.topic import Topic
from hkrules.messages.bilingual import Text, say
from hkrules.store.citation_lookup import Provision
from hkrules.web.page_request import Visit
from hkrules.web.rule_facts import fact_inputs

_PLACEHOLDERS = {"date": "YYYY-MM-DD", "month": "YYYY-MM", "time": "HH:MM"}


class Field(NamedTuple):
    name: str
    label: str
    value: str
    options: dict[str, str]
    """For a list to choose from: each value and its name, the blank one first."""
    suggestions: list[str]
    numeric: bool
    placeholder: str
    further: bool
    """It is seldom needed, so it is folded away."""
    missing: bool
    invalid: bool


def fields(visit: Visit, topic: Topic, given: dict[str, str], missing: list[str], error: str) -> list[Field]:
    declared = dict(topic.inputs)
    if topic.name == "rule" and "clause" in given:
        declared = {"clause": declared.pop("clause"), **fact_inputs(visit, given["clause"]), **declared}
    if topic.takes_variables:
        variables = [name for name in (*given, *missing) if name not in declared]
        declared |= {name: Input(name, "text", Text(name.replace("_", " "), name)) for name in variables}
    found = []
    for name, wanted in declared.items():
        value = given.get(name, "")
        offered = visit.kb.choices(topic.name, name) if name in topic.inputs else list(wanted.choices or ())
        options = _options(visit, wanted, offered)
        if options:
            value = _option_for(wanted, value)
            options.setdefault(value, value)
        found.append(
            Field(
                name=name,
                label=wanted.label.render(visit.lang),
                value=value,
                options=options,
                suggestions=[] if options else offered,
                numeric=wanted.kind in ("number", "integer"),
                placeholder=_PLACEHOLDERS.get(wanted.kind, ""),
                further=(wanted.optional or wanted.default is not None) and not (value or name in missing),
                missing=name in missing,
                invalid=error.startswith(f"{name} "),
            )
        )
    return found


def clause_form(visit: Visit, provision: Provision) -> tuple[Topic, list[Field]] | None:
    """The `rule` topic's form for one provision, if it has something to work out."""
    clauses = [clause for version in provision.versions.values() for clause in version.clauses]
    cells = (cell for clause in clauses if clause.table for row in clause.table.rows for cell in row.cells)
    has_table = any(cell.formula is not None and not cell.damaged for cell in cells)
    if not (has_table or any(limit.executable for c in clauses for each in c.statements for limit in each.limits)):
        return None
    topic, citation = TOPICS["rule"], provision.citation
    answer = visit.kb.evaluate(topic.name, lang=visit.lang, source=visit.source, clause=citation)
    if answer.status == "not-covered":
        return None
    found = fields(visit, topic, {"clause": citation}, answer.missing, "")
    return topic, [field._replace(missing=False) for field in found if not field.further and field.name != "clause"]


def _options(visit: Visit, wanted: Input, offered: list[str]) -> dict[str, str]:
    if wanted.kind == "boolean":
        names = {"yes": visit.say("Yes", "是"), "no": visit.say("No", "否")}
    elif offered and wanted.kind != "text":
        labels = wanted.choices or {}
        names = {value: say(labels.get(value, value), visit.lang) for value in offered}
    else:
        return {}
    if wanted.default is None:
        return {"": "", **names}
    default = names[say(wanted.default, "en")]
    return {"": visit.say(f"{default} (default)", f"{default}（預設）"), **names}


def _option_for(wanted: Input, value: str) -> str:
    """The option that a value stands for, however the address spelled it."""
    with suppress(BadInput):
        return value and say(wanted.parse(value), "en")
    return value
