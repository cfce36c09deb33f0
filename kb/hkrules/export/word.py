"""The review as a Word file: the files, the findings and decisions, and the texts side by side with comments."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable
from io import BytesIO
from pathlib import PurePath

from docx.table import _Cell
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from hkrules.export.characters import language_tag, portable
from hkrules.export.side_by_side import TONES, MarkedText, Numbered, Review
from hkrules.export.word_pages import Pages
from hkrules.link.twins import Group
from hkrules.messages.finding_names import ACTIONS, SEVERITIES, STATES, added_text, example_case
from hkrules.model import LANGS, Lang, Span
from hkrules.model.text import Clause, Document
from hkrules.store.catalogue import RESTATEMENT
from hkrules.store.decisions import Decision
from hkrules.store.tracked_findings import TrackedFinding

_LANGUAGES = {"en": ("English", "英文"), "zh": ("Chinese", "中文")}
_SHARES = {"en": 0.55, "zh": 0.45}
_CELL_MARGINS = 0.016
"""As a share of the page."""
_MOST_COLUMNS = 63
"""Word opens no wider table."""


def to_docx(documents: Iterable[Document], findings: Iterable[TrackedFinding], lang: Lang = "en") -> bytes:
    """A review of some documents. Each finding is a comment on its words, and its decisions are in that comment."""
    file = BytesIO()
    _Report(Review(documents, findings), lang).pages.document.save(file)
    return file.getvalue()


def _fits(clause: Clause) -> bool:
    return bool(clause.table and len(clause.table.header) <= _MOST_COLUMNS)


class _Report:
    def __init__(self, review: Review, lang: Lang) -> None:
        self._lang = lang
        compared = self._say("English and Chinese compared", "中英文本對照報告")
        self.pages = Pages(compared if review.bilingual else self._say("Defects in the text", "文本缺失報告"), lang)
        self._anchors: defaultdict[int, dict[Lang, list[Run]]] = defaultdict(dict)
        """For a finding's number, the runs that it marks in each language."""
        self._front(review)
        for text in review.texts:
            self._findings(text)
            self._text(text)

    def _say(self, *both: str) -> str:
        return both[LANGS.index(self._lang)] or both[0]

    def _front(self, review: Review) -> None:
        pages, say = self.pages, self._say
        pages.paragraph(f"hkrules · {datetime.date.today().isoformat()}", quiet=True)
        if review.others:
            pages.heading(say("Not compared", "未有對照的文件"), 2)
            if nothing := review.nothing_compared(self._lang):
                pages.paragraph(nothing)
            for finding in review.others:
                pages.paragraph(f"{finding.document}{say(': ', '：')}{say(finding.message, finding.message_zh)}")
        pages.heading(say("Files", "檔案"), 2)
        names = say("Document", "文件"), say("Language", "語言"), say("File", "檔案名稱"), "SHA-256"
        table = pages.table((0.2, 0.1, 0.16, 0.54), names)
        for document in (document for text in review.texts for document in text.versions.values()):
            notice = f" ({RESTATEMENT[self._lang]})" * document.restatement
            source, language = document.source, say(*_LANGUAGES[document.lang])
            pages.row(table, (document.title + notice, language, PurePath(source.name).name, source.sha256 or "—"))
        if review.findings or not review.nothing_compared(self._lang):
            pages.heading(say("Totals", "總數"), 2)
            counts = Counter(item.tone for item in review.findings)
            totals = say("Errors", "錯誤"), say("Warnings", "警告"), say("Notes", "備註"), say("Dismissed", "已駁回")
            pages.row(pages.table([0.12] * 4, totals), [str(counts[tone]) for tone in TONES])
        pages.paragraph("")
        caution = "The checks are automatic and can miss a difference; a passage with no mark has not been certified."
        pages.paragraph(say(caution, "自動檢查或有遺漏；沒有標記的段落並不代表已獲核證。"), quiet=True)
        signed = pages.table([0.3] * 3, (say("Reviewed by", "審閱人"), say("Signature", "簽署"), say("Date", "日期")))
        pages.row(signed, ["\n"] * 3)

    def _findings(self, text: MarkedText) -> None:
        pages, say = self.pages, self._say
        titles = dict.fromkeys(document.title for document in text.versions.values())
        pages.heading(" / ".join(titles), 1).paragraph_format.page_break_before = True
        if text.restatement:
            pages.paragraph(RESTATEMENT[self._lang], quiet=True)
        pages.heading(say("Findings and decisions", "發現及決定"), 2)
        if not text.findings:
            pages.paragraph(say("Nothing was found.", "沒有發現。"))
            return
        names = "#", say("Severity", "嚴重程度"), say("Clause", "條文"), say("Finding", "發現"), say("Review", "覆核")
        table = pages.table((0.04, 0.08, 0.13, 0.47, 0.28), names)
        for item in text.findings:
            finding = item.finding
            said = (
                *(str(item.number), say(*SEVERITIES[finding.severity]), f"{finding.citation}\n{finding.id}"),
                *("\n".join(self._message(finding)), "\n".join([say(*STATES[finding.state]), *self._history(finding)])),
            )
            pages.shade(pages.row(table, said)[1], item.tone)

    def _message(self, finding: TrackedFinding) -> list[str]:
        lines = [self._say(finding.message, finding.message_zh)]
        if finding.group and finding.origin == "compare":
            lines.append(self._say("Likely cause: ", "可能成因：") + self._say(finding.group, finding.group_zh))
        if "topic" in finding.example:
            lines.append(self._say("A case that shows it: ", "例子：") + example_case(finding.example, self._lang))
        return lines

    def _history(self, finding: TrackedFinding) -> list[str]:
        added = [added_text(finding.added.who, finding.added.decided_at, self._lang)] if finding.added else []
        reason = [self._say(finding.reason, finding.reason_zh)] if finding.reason else []
        return [*added, *map(self._decision, finding.history), *reason]

    def _decision(self, decision: Decision) -> str:
        action = self._say(*ACTIONS.get(decision.action, (decision.action, "")))
        said = f"{decision.decided_at[:16].replace('T', ' ')} UTC{self._say(', ', '，')}{decision.who} {action}"
        return said + self._say(": ", "：") + decision.comment if decision.comment else said

    def _text(self, text: MarkedText) -> None:
        self.pages.heading(self._say("The text", "文本"), 2)
        shares = [_SHARES[lang] if len(text.versions) == 2 else 1.0 for lang in text.versions]
        table = self.pages.table(shares, [self._say(*_LANGUAGES[lang]) for lang in text.versions])
        for group in text.groups:
            cells = self.pages.row(table, [""] * len(shares), may_split=True)
            if len(twins := text.tables(group)) == 2 and all(map(_fits, twins.values())):
                whole = cells[0].merge(cells[1])
                self._table(text, twins, group, whole, 1.0)
                self.pages.remove(whole.paragraphs[0])
                continue
            for lang, cell, share in zip(text.versions, cells, shares, strict=True):
                self._side(text, group, lang, cell, share)
        for item in text.findings:
            self._comment(item)

    def _side(self, text: MarkedText, group: Group, lang: Lang, cell: _Cell, share: float) -> None:
        if not group.side(lang):
            said = self._absent(lang)
            self.pages.run(cell.paragraphs[0], said if group.sure else self._say("Not paired", "未能配對"), quiet=True)
        for count, clause in enumerate(group.side(lang)):
            paragraph = cell.add_paragraph() if count else cell.paragraphs[0]
            if _fits(clause):
                self._table(text, {lang: clause}, None, cell, share)
                self.pages.remove(paragraph)
            else:
                self.pages.indent(paragraph, min(text.depth(lang, clause), 5))
                number = self._say("Margin", "旁註") if clause.is_margin_note else clause.number
                label = [self.pages.run(paragraph, f"{number} ", bold=True)] if number or not clause.text else []
                self._words(text, lang, clause, paragraph, None)
                for item in text.on(lang, clause):
                    self._anchors[item.number].setdefault(lang, label or paragraph.runs)  # it marks no words

    def _absent(self, lang: Lang) -> str:
        return self._say(f"Not in the {_LANGUAGES[lang][0]}", f"{_LANGUAGES[lang][1]}本沒有")

    def _table(
        self, text: MarkedText, clauses: dict[Lang, Clause], group: Group | None, cell: _Cell, share: float
    ) -> None:
        lines = list(text.table_lines(clauses, group))
        width = max(len(line.cells) for line in lines)
        table = self.pages.table([(share - _CELL_MARGINS) / width] * width, inside=cell)
        for line in lines:
            boxes = self.pages.row(table, [""] * width)
            if (line.role == "spanning" or not line.cells) and width > 1:
                boxes[0].merge(boxes[-1])
            if not line.cells:
                self.pages.run(boxes[0].paragraphs[0], self._absent(line.lang), quiet=True)
            for box, own in zip(boxes, line.cells, strict=False):
                self._words(text, line.lang, clauses[line.lang], box.paragraphs[0], own.span, bold=line.role != "body")
        for lang, clause in clauses.items():
            for item in text.on(lang, clause):
                if lang not in self._anchors[item.number]:  # it is on an empty cell
                    self._anchors[item.number][lang] = [self.pages.run(cell.paragraphs[-1], " ")]

    def _words(
        self, text: MarkedText, lang: Lang, clause: Clause, paragraph: Paragraph, span: Span | None, bold: bool = False
    ) -> None:
        bold = bold or clause.titled or clause.kind in ("part", "heading")
        tag = language_tag(text.versions[lang]) if lang == "zh" else ""
        for words in text.runs(lang, clause, span):
            run = self.pages.run(paragraph, words.text, bold=bold, tone=words.tone, tag=tag)
            for item in words.over:
                self._anchors[item.number].setdefault(lang, []).append(run)
            if words.ending:
                numbers = ",".join(str(item.number) for item in words.ending)
                self.pages.run(paragraph, numbers, quiet=True).font.superscript = True

    def _comment(self, item: Numbered) -> None:
        """On its words in the report's language if it has any there; the other text shows its number."""
        anchors, finding = self._anchors[item.number], item.finding
        if runs := anchors.get(self._lang) or next(filter(None, anchors.values()), None):
            state = self._say(*SEVERITIES[finding.severity]), self._say(*STATES[finding.state])
            lines = [f"{item.number} · {' · '.join(state)}", *self._message(finding), *self._history(finding)]
            author = finding.added.who if finding.added else "hkrules"
            self.pages.document.add_comment(runs, portable("\n".join(lines)), portable(author), "")
