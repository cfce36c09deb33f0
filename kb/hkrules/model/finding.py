"""What `compare` and `lint` report."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from hkrules.model import Span

Severity = Literal["error", "warning", "note"]


class Mark(NamedTuple):
    """Words that a finding points at: the clause's position in its document, and a span of its text."""

    position: int
    span: Span


@dataclass(slots=True)
class Finding:
    kind: str
    severity: Severity
    document: str
    label: str
    message: str
    """What is wrong and why it matters."""
    message_zh: str = ""
    en: str = ""
    """The English words in question; "" where that text has none."""
    zh: str = ""
    en_mark: Mark | None = None
    zh_mark: Mark | None = None
    group: str = ""
    """The likely cause, shared by the findings that have it."""
    group_zh: str = ""
    example: dict[str, Any] = field(default_factory=dict)
    """A value that shows it, or a `topic` and its `inputs`."""

    def to_dict(self, lang: str = "en") -> dict[str, Any]:
        chinese = lang == "zh"
        marks = {"en": self.en_mark, "zh": self.zh_mark}
        return {
            "kind": self.kind,
            "severity": self.severity,
            "document": self.document,
            "label": self.label,
            "message": (chinese and self.message_zh) or self.message,
            "en": self.en,
            "zh": self.zh,
            "marks": {key: {"position": m.position, "span": list(m.span)} for key, m in marks.items() if m},
            "group": (chinese and self.group_zh) or self.group,
            "example": self.example,
        }
