"""The reading report: whether a document's own evidence says that it was read well."""

from dataclasses import dataclass, field
from typing import Any

from hkrules.model import Lang
from hkrules.model.finding import Finding

MISREAD = "misread"
"""The kind of `lint` finding that holds one sign of a bad reading. Its `example` has the `sign` and its `places`."""


@dataclass(slots=True)
class ReadingReport:
    document: str
    lang: Lang
    problems: list[Finding] = field(default_factory=list)

    @property
    def read_well(self) -> bool:
        return not self.problems

    def warning(self, lang: str | None = "en") -> str:
        """For whoever is about to rely on the document; "" if it was read well."""
        if self.read_well:
            return ""
        if lang == "zh":
            text, signs = "中文" if self.lang == "zh" else "英文", "".join(p.message_zh for p in self.problems)
            return f"{self.document} 的{text}本可能未被正確讀取，請與原文核對。{signs}"
        text, signs = "Chinese" if self.lang == "zh" else "English", " ".join(p.message for p in self.problems)
        return f"The {text} text of {self.document} may have been read badly, so check it against the original. {signs}"

    def to_dict(self, lang: str | None = "en") -> dict[str, Any]:
        problems = [
            {**problem.example, "label": problem.label, "message": problem.to_dict(lang or "en")["message"]}
            for problem in self.problems
        ]
        return {"document": self.document, "lang": self.lang, "read_well": self.read_well, "problems": problems}
