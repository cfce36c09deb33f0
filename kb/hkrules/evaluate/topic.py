"""A topic's one declaration, from which its help, form, JSON Schema and reference page all come."""

from collections.abc import Callable, Mapping
from typing import Any

from hkrules.errors import BadInput
from hkrules.evaluate.inputs import PARSERS, Facts, Input, nearest
from hkrules.evaluate.working import Result, Working
from hkrules.messages.bilingual import Text
from hkrules.model import Lang

_SCHEMAS: dict[str, dict[str, Any]] = {
    "number": {"type": ["string", "number"], "minimum": 0},
    "integer": {"type": ["string", "integer"], "minimum": 0},
    "numbers": {"type": ["array", "string"], "items": {"type": ["string", "number"]}},
    "boolean": {"type": "boolean"},
    "choice": {"type": "string"},
    "text": {"type": "string"},
    "date": {"type": "string", "format": "date"},
    "month": {"type": "string", "pattern": r"^\d{4}-\d\d$"},
    "time": {"type": "string", "pattern": r"^\d\d?:\d\d(:\d\d(\.\d+)?)?$"},
}


class Topic:
    """A rule question. `work` says which provisions combine and how; every figure comes from the text.

    `documents` is a document's id, or an input's name and the id for each of its values; None means that the `clause`
    input names it. `reads` lists the subjects of the rules that `work` uses, and `about` the subjects of the unread
    sentences that its answers quote. `example` is a set of inputs that the bundled corpus answers. With
    `takes_variables`, any other input is passed on as text. `dated_by` is the input that gives the day for dates of
    effect. `uses` lists the numbers, choices and yes-or-no inputs that `work` takes straight from the facts, so that
    an answer does not call them unused.
    """

    def __init__(
        self,
        name: str,
        title: Text,
        work: Callable[[Working], Result],
        *,
        documents: str | tuple[str, dict[str, str]] | None,
        inputs: tuple[Input, ...],
        example: dict[str, str],
        reads: str = "",
        about: str = "",
        takes_variables: bool = False,
        dated_by: str = "trade_date",
        uses: str = "",
    ) -> None:
        self.name, self.title, self.work, self.documents, self.example = name, title, work, documents, example
        self.inputs = {declared.name: declared for declared in inputs}
        self.reads, self.about = frozenset(reads.split()), frozenset(about.split())
        self.defaults = {declared.name: declared.default for declared in inputs if declared.default is not None}
        self.from_text = [declared for declared in inputs if declared.from_text]
        self._ordered = [declared for declared in inputs if declared.not_under]
        self.takes_variables, self.dated_by = takes_variables, dated_by
        self.always_uses = frozenset(uses.split()) | (
            self.defaults.keys() - {n for n, v in self.defaults.items() if v is False}
        )

    @property
    def document_ids(self) -> list[str]:
        if isinstance(self.documents, tuple):
            return list(self.documents[1].values())
        return [self.documents] if self.documents else []

    def parse(self, inputs: Mapping[str, Any]) -> Facts:
        """The inputs that were given, checked. None and "" count as not given."""
        facts = {}
        for name, value in inputs.items():
            declared = self.inputs.get(name) or self._respelled(name)
            if value is not None and value != "":
                facts[declared.name] = PARSERS[declared.kind](declared, value)
        for declared in self._ordered:
            name, other = declared.name, declared.not_under
            if name in facts and other in facts and facts[name] < facts[other]:
                side = "before" if declared.kind == "date" else "below"
                raise BadInput(f"{name} ({facts[name]}) is {side} {other} ({facts[other]})")
        return facts

    def _respelled(self, name: str) -> Input:
        usual = str(name).strip().lower().replace("-", "_")
        if usual in self.inputs:
            return self.inputs[usual]
        if self.takes_variables:
            return Input(usual, "text", Text(usual, usual))
        raise BadInput(f"{self.name} has no input {str(name)[:60]!r}; {nearest(usual, self.inputs)}")

    def schema(self, lang: Lang = "en") -> dict[str, Any]:
        """JSON Schema for the inputs. None is required: an answer says which of the missing ones matter."""
        properties = {}
        for name, declared in self.inputs.items():
            found = {"description": declared.label.render(lang), **_SCHEMAS[declared.kind]}
            if declared.choices:
                found["examples" if declared.from_text else "enum"] = list(declared.choices)
            if declared.default is not None:
                found["default"] = declared.default
            properties[name] = found
        return {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": self.title.render(lang),
            "type": "object",
            "properties": properties,
            "additionalProperties": self.takes_variables,
        }

    def to_dict(self, lang: Lang = "en") -> dict[str, Any]:
        return {
            "name": self.name,
            "title": self.title.render(lang),
            "documents": self.document_ids,
            "inputs": list(self.inputs),
            "example": self.example,
            "schema": self.schema(lang),
        }
