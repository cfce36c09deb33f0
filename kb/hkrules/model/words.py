"""A stretch of a document's own words."""

from typing import NamedTuple

from hkrules.model import Span


class Words(NamedTuple):
    """`span` is in the text of the clause at `position`, which is a lead-in's when the words were inherited."""

    text: str
    span: Span
    position: int
