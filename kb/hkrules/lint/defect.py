"""A finding about one text."""

from typing import Any, NamedTuple

from hkrules.model import Span
from hkrules.model.finding import Finding, Mark, Severity
from hkrules.model.text import Clause, Document

Both = tuple[str, str]
"""The same thing said in English and in Chinese."""

_OPENING = {"en": 80, "zh": 30}


class Place(NamedTuple):
    """Some words of a clause; with no span, its opening."""

    document: Document
    clause: Clause
    span: Span | None = None

    def defect(
        self,
        kind: str,
        severity: Severity,
        message: Both,
        group: Both = ("", ""),
        example: dict[str, Any] | None = None,
    ) -> Finding:
        span = self.span or self._opening()
        finding = Finding(kind, severity, self.document.id, self.clause.label, *message, example=example or {})
        finding.group, finding.group_zh = group
        if self.document.lang == "en":
            finding.en, finding.en_mark = self.clause.words(span), Mark(self.clause.position, span)
        else:
            finding.zh, finding.zh_mark = self.clause.words(span), Mark(self.clause.position, span)
        return finding

    def _opening(self) -> Span:
        text, room = self.clause.text, _OPENING[self.document.lang]
        return 0, len(text) if len(text) <= room else max(text.rfind(" ", room // 2, room), 0) or room
