"""Findings and the obligations register as XLSX and CSV. Nothing in a cell is ever taken for a formula."""

import csv
import io
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from hkrules.export.characters import portable
from hkrules.export.destination import sheets_on_disk
from hkrules.messages.bilingual import COMPARISONS, amount
from hkrules.messages.finding_names import added_text, example_case
from hkrules.model import LANGS, Lang
from hkrules.model.limit import Limit, complying
from hkrules.model.meaning import Obligation
from hkrules.model.rules import formula_text
from hkrules.model.text import Clause, Document
from hkrules.store.catalogue import RESTATEMENT
from hkrules.store.register_rows import READINGS, ListedObligation
from hkrules.store.tracked_findings import TrackedFinding

_LONGEST_CELL = 32_767
_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


class Column(NamedTuple):
    en: str
    zh: str
    width: int


class Sheet(NamedTuple):
    name: str
    header: list[str]
    widths: list[int]
    rows: list[list[str]]


_FINDINGS = (
    Column("id", "編號", 11),
    Column("severity", "嚴重程度", 10),
    Column("state", "狀態", 11),
    Column("citation", "引稱", 24),
    Column("origin", "來源", 10),
    Column("kind", "類別", 18),
    Column("message", "說明", 60),
    Column("en", "英文", 40),
    Column("zh", "中文", 40),
    Column("group", "成因", 30),
    Column("example", "例子", 30),
    Column("decided_by", "決定人", 14),
    Column("decided_at", "決定時間", 21),
    Column("comments", "意見", 40),
    Column("notice", "聲明", 30),
)
_OBLIGATIONS = (
    Column("citation", "引稱", 26),
    Column("document", "文件", 18),
    Column("lang", "語言", 7),
    Column("actor", "責任人", 26),
    Column("modality", "情態", 11),
    Column("action", "行為", 70),
    Column("conditions", "條件", 40),
    Column("exceptions", "例外情況", 40),
    Column("discretion", "酌情權", 18),
    Column("thresholds", "界限", 30),
    Column("notice", "聲明", 30),
    Column("limits", "要求及款額", 40),
    Column("from", "起計自", 26),
    Column("unread", "未能解讀的字句", 30),
)


def findings_sheet(findings: Iterable[TrackedFinding], lang: Lang = "en") -> Sheet:
    rows = []
    for finding in findings:
        said = finding.to_dict(lang)
        verdicts = [d for d in finding.history if d.action != "comment" and finding.state in ("accepted", "dismissed")]
        added = added_text(finding.added.who, finding.added.decided_at, lang) if finding.added else ""
        comments = [added, said["reason"], *(f"{d.who}: {d.comment}" for d in finding.history if d.comment)]
        said |= {
            "example": example_case(finding.example, lang),
            "decided_by": verdicts[-1].who if verdicts else "",
            "decided_at": verdicts[-1].decided_at if verdicts else "",
            "comments": "\n".join(filter(None, comments)),
        }
        rows.append([said[column.en] for column in _FINDINGS])
    return make_sheet(("Findings", "發現"), _FINDINGS, rows, lang)


def obligations_sheet(
    documents: Iterable[Document], lang: Lang = "en", only: Iterable[ListedObligation] | None = None
) -> Sheet:
    """`only` narrows it to some rows of the register. A sentence that could not be read is a row too."""
    wanted = None if only is None else {(row.document, row.lang, row.position, row.nth, row.span) for row in only}
    rows = []
    for document in documents:
        notice = RESTATEMENT[lang] if document.restatement else ""
        for clause in document.clauses:
            for nth, o in enumerate(clause.obligations):
                if wanted is not None and (document.id, document.lang, clause.position, nth, o.span) not in wanted:
                    continue
                limits = (q for q in clause.quantities if q.comparator and o.span[0] <= q.span[0] < o.span[1])
                lists = o.conditions, o.exceptions, [o.discretion], [clause.words(q.span) for q in limits]
                where = document.cite(clause), document.id, document.lang
                rows.append(
                    [*where, o.actor, o.modality, o.action, *map("; ".join, lists), notice, *_read(clause, o, lang)]
                )
            for span in (each.span for each in clause.statements if each.kind == "unread"):
                if wanted is None or (document.id, document.lang, clause.position, -1, span) in wanted:
                    said = {"citation": document.cite(clause), "document": document.id, "lang": document.lang}
                    said |= {"modality": "unread", "action": READINGS["unread"][LANGS.index(lang)], "notice": notice}
                    rows.append([(said | {"unread": clause.words(span)}).get(c.en, "") for c in _OBLIGATIONS])
    return make_sheet(("Obligations", "責任"), _OBLIGATIONS, rows, lang)


def _read(clause: Clause, duty: Obligation, lang: Lang) -> list[str]:
    """What complies with a duty or is due under it, what its periods run from, and its unread words."""
    found = [each for each in clause.statements if (each.span, each.modality) == (duty.span, duty.modality)][:1]
    limits = [limit for each in found for limit in each.limits if limit.role != "trigger"]
    return [
        "; ".join(_bound(duty, limit, lang) for limit in limits),
        "; ".join(dict.fromkeys(limit.event.text for limit in limits if limit.event)),
        "; ".join(words.text for each in found for words in each.unread),
    ]


def _bound(duty: Obligation, limit: Limit, lang: Lang) -> str:
    if not limit.executable:
        return f"“{limit.words.text}”"
    bound = limit.bound if isinstance(limit.bound, Decimal) else formula_text(limit.bound)
    comparator, figure = complying(duty.modality, limit), amount(bound, limit.unit).render(lang)
    return f"{COMPARISONS[comparator].render(lang)} {figure}" if comparator else figure


def make_sheet(name: tuple[str, str], columns: tuple[Column, ...], rows: list[list[str]], lang: Lang) -> Sheet:
    header = [column.zh if lang == "zh" else column.en for column in columns]
    return Sheet(name[LANGS.index(lang)], header, [column.width for column in columns], rows)


def to_csv(sheet: Sheet) -> bytes:
    """UTF-8 with a byte-order mark, which is how Excel knows it. What looks like a formula gets an apostrophe."""
    text = io.StringIO()
    for row in (sheet.header, *sheet.rows):
        cells = map(portable, row)
        csv.writer(text).writerow("'" + cell if cell.lstrip().startswith(_FORMULA_STARTS) else cell for cell in cells)
    return text.getvalue().encode("utf-8-sig")


def to_xlsx(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    wrapped = Alignment(vertical="top", wrap_text=True)
    # The text format keeps a cell as text even after someone edits it.
    book.add_named_style(NamedStyle("Text", Font(name="Calibri", size=11), alignment=wrapped, number_format="@"))
    book.add_named_style(NamedStyle("Heading", Font(name="Calibri", bold=True), PatternFill("solid", "E8E6DF")))
    with sheets_on_disk(book):
        for sheet in sheets:
            page = book.create_sheet(sheet.name)
            page.freeze_panes = "A2"
            page.auto_filter.ref = f"A1:{get_column_letter(len(sheet.header))}{len(sheet.rows) + 1}"
            for number, width in enumerate(sheet.widths, 1):
                page.column_dimensions[get_column_letter(number)].width = width
            for row in (sheet.header, *sheet.rows):
                cells = [WriteOnlyCell(page, _fitted(portable(text))) if text else None for text in row]
                for cell in filter(None, cells):
                    cell.data_type, cell.style = "s", "Heading" if row is sheet.header else "Text"
                page.append(cells)
        data = io.BytesIO()
        book.save(data)
    return data.getvalue()


def _fitted(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
