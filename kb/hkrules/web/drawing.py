"""A picture beside an answer."""

from typing import Any, NamedTuple

from hkrules.model.answer import Answer
from hkrules.packs.registry import packs
from hkrules.web.page_request import Visit


class Drawing(NamedTuple):
    template: str
    """Its path under site/templates, less `.html`."""
    shapes: dict[str, Any]


def drawing(visit: Visit, answer: Answer, inputs: dict[str, str]) -> Drawing | None:
    """The picture that the topic's pack draws, if it draws one."""
    return next(filter(None, (pack.drawing(visit, answer, inputs) for pack in packs().values())), None)
