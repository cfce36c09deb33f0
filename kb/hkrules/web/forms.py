"""A topic's form, made from its declaration and from the values that the loaded text names."""

from contextlib import suppress
from typing import NamedTuple

from hkrules.errors import BadInput
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.topic import Topic
from hkrules.messages.bilingual import Text, say
from hkrules.web.page_request import Visit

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
    if topic.takes_variables:
        variables = [name for name in (*given, *missing) if name not in declared]
        declared |= {name: Input(name, "text", Text(name.replace("_", " "), name)) for name in variables}
    found = []
    for name, wanted in declared.items():
        value = given.get(name, "")
        offered = visit.kb.choices(topic.name, name) if name in topic.inputs else []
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
