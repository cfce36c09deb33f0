"""A statement as JSON that loads back exactly. It follows the model's classes, so a new field needs no code here."""

import json
from dataclasses import MISSING, fields, is_dataclass
from decimal import Decimal
from functools import cache
from typing import Any, cast

from hkrules.model import condition, limit, rules, statement
from hkrules.model.statement import Statement
from hkrules.model.words import Words

_CLASSES = {
    name: found
    for module in (statement, limit, condition, rules)
    for name, found in vars(module).items()
    if isinstance(found, type) and (is_dataclass(found) or issubclass(found, tuple))
}
_TAG = "_"
"""The key that names the class of an object."""


def encode(found: Statement) -> str:
    return _ENCODER.encode(_tagged(found))


def decode(text: str) -> Statement:
    return cast(Statement, _DECODER.decode(text))


def _tagged(value: Any) -> Any:
    kind: Any = type(value)
    if kind is Words:
        return {"words": value}
    if value is None or kind in (str, int, bool):
        return value
    if kind is list:
        return list(map(_tagged, value))
    if kind is tuple:
        return {"tuple": list(map(_tagged, value))}
    if kind is dict:
        return {"dict": [[key, _tagged(each)] for key, each in value.items()]}
    if kind is Decimal:
        return {"decimal": str(value)}
    tagged = {_TAG: kind.__name__}
    for name, default in _defaults(kind):
        if (held := getattr(value, name)) != default:
            tagged[name] = _tagged(held)
    return tagged


@cache
def _defaults(kind: Any) -> list[tuple[str, Any]]:
    """Each field of a class, with the value that need not be stored."""
    if not is_dataclass(kind):
        return [(name, kind._field_defaults.get(name, MISSING)) for name in kind._fields]
    return [(f.name, f.default if f.default_factory is MISSING else f.default_factory()) for f in fields(kind)]


def _untagged(data: dict[str, Any]) -> Any:
    if _TAG in data:
        return _CLASSES[data.pop(_TAG)](**data)
    if words := data.get("words"):
        return Words(words[0], tuple(words[1]), words[2])
    if "dict" in data:
        return dict(data["dict"])
    return tuple(data["tuple"]) if "tuple" in data else Decimal(data["decimal"])


_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":"))
_DECODER = json.JSONDecoder(object_hook=_untagged)
