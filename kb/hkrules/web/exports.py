"""The exports page, and the files that it offers."""

from collections.abc import Callable
from typing import NamedTuple

from datasette import Response

from hkrules.compare.extent import NO_TWIN
from hkrules.errors import BadInput, NotFound
from hkrules.export.akoma_ntoso import to_akoma_ntoso
from hkrules.export.report import report_html
from hkrules.export.sheets import Sheet, findings_sheet, obligations_sheet, to_csv, to_xlsx
from hkrules.export.side_by_side import for_report
from hkrules.export.translation import to_tbx, to_tmx
from hkrules.model.text import Document
from hkrules.web.page_request import Visit
from hkrules.web.registers import obligations_shown
from hkrules.web.rendering import download, page
from hkrules.web.review_queue import visible_findings


class Export(NamedTuple):
    title: tuple[str, str]
    about: tuple[str, str]
    content_type: str
    write: Callable[[Visit, str | None], bytes]


def _findings(visit: Visit, id: str | None) -> Sheet:
    return findings_sheet(sorted(visible_findings(visit, id), key=lambda finding: finding.kind != NO_TWIN), visit.lang)


def _obligations(visit: Visit, id: str | None) -> Sheet:
    return obligations_sheet(visit.kb.texts(id), visit.lang, obligations_shown(visit))


def _pairs(visit: Visit, id: str | None) -> list[tuple[Document, Document]]:
    ids = [one for one, versions in visit.snapshot.documents.items() if len(versions) == 2 and id in (None, one)]
    twins = ((visit.kb.document(one, "en"), visit.kb.document(one, "zh")) for one in ids)
    return [(en, zh) for en, zh in twins if en and zh]


def _report(visit: Visit, id: str | None) -> bytes:
    return report_html(*for_report(visit.kb.texts(id), visible_findings(visit, id)), visit.lang).encode()


def _word(visit: Visit, id: str | None) -> bytes:
    from hkrules.export.word import to_docx

    return to_docx(*for_report(visit.kb.texts(id), visible_findings(visit, id)), visit.lang)


def _memory(visit: Visit, id: str | None) -> bytes:
    if not (pairs := _pairs(visit, id)):
        raise BadInput(visit.say("a translation memory needs a document in both languages", "翻譯記憶須有中英文本"))
    return to_tmx(pairs, visit.kb.findings(id))


def _akoma_ntoso(visit: Visit, id: str | None) -> bytes:
    if not id:
        raise BadInput(visit.say("Akoma Ntoso holds one document; choose it first", "請先選擇一份文件"))
    entry = visit.snapshot.entry(id, visit.lang)
    return to_akoma_ntoso(next(text for text in visit.kb.texts(id) if text.lang == entry.lang), entry.edition)


_CSV, _XML = "text/csv; charset=utf-8", "application/xml"
_EXPORTS = {
    "review.docx": Export(
        ("Review for Word", "Word 覆核文件"),
        ("Both texts, with each finding as a comment, and the decisions.", "中英文本，每項發現均為註解，並附有決定。"),
        "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
        _word,
    ),
    "report.html": Export(
        ("Side-by-side report", "中英對照報告"),
        ("Both texts, with findings and decisions, in one file.", "中英文本連同發現及決定，單一檔案。"),
        "text/html; charset=utf-8",
        _report,
    ),
    "register.xlsx": Export(
        ("Workbook", "試算表"),
        ("The findings and the obligations register, a sheet each.", "發現及責任登記冊，各佔一個工作表。"),
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        lambda visit, id: to_xlsx([_findings(visit, id), _obligations(visit, id)]),
    ),
    "findings.csv": Export(
        ("Findings", "發現"),
        ("Each finding and where its review stands.", "每項發現及其覆核狀態。"),
        _CSV,
        lambda visit, id: to_csv(_findings(visit, id)),
    ),
    "obligations.csv": Export(
        ("Obligations", "責任"),
        ("Who must, may or need not do what.", "誰必須、可以或無須做甚麼。"),
        _CSV,
        lambda visit, id: to_csv(_obligations(visit, id)),
    ),
    "memory.tmx": Export(
        ("Translation memory", "翻譯記憶"),
        ("Aligned clauses, for translation tools.", "已對齊的條文，供翻譯工具使用。"),
        _XML,
        _memory,
    ),
    "glossary.tbx": Export(
        ("Term base", "術語庫"),
        ("The glossary, for translation tools.", "中英詞彙表，供翻譯工具使用。"),
        _XML,
        lambda visit, _: to_tbx(visit.kb.glossary(), visit.snapshot.restated()),
    ),
    "akoma-ntoso.xml": Export(
        ("Akoma Ntoso", "Akoma Ntoso"),
        ("One document as legal XML. Choose the document first.", "以法律 XML 格式匯出一份文件。請先選擇文件。"),
        _XML,
        _akoma_ntoso,
    ),
}


def exports(visit: Visit) -> Response:
    return page(visit, "exports.html", exports=_EXPORTS)


def export(visit: Visit) -> Response:
    name, id = visit.path_args["name"], visit.args.get("document")
    if name not in _EXPORTS:
        raise NotFound(f"there is no export {name[:60]!r}; there are {', '.join(_EXPORTS)}")
    if id:
        visit.snapshot.check(id)
    return download(_EXPORTS[name].write(visit, id), f"{id or 'hkrules'}-{name}", _EXPORTS[name].content_type)
