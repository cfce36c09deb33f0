"""What conversion did to a file: cells that lost words, and places where the reader had to guess or give up."""

from bisect import bisect_right
from collections.abc import Iterator

from hkrules.lint.defect import Both, Place
from hkrules.model.finding import Finding, Severity
from hkrules.model.text import Cell, Clause, Document, Row

_DOUBTS: dict[str, tuple[Severity, Both]] = {
    "encoding": (
        "warning",
        (
            "Some characters here may not have been decoded as they were written. Save the file as UTF-8.",
            "此處部分字元可能未能正確解碼。請將檔案另存為 UTF-8。",
        ),
    ),
    "unread-table": (
        "warning",
        (
            "A table here has lost its cell breaks and is kept as text, so no answer can rest on it.",
            "此處的表格已失去分欄，只能保留為文字，故不能據以作答。",
        ),
    ),
    "lost-number": (
        "note",
        (
            "This provision has lost its number. It is cited as {}, the one number that the sequence lacks.",
            "此條文的編號已遺失。現按編號次序引稱為 {}。",
        ),
    ),
    "scrambled-row": (
        "note",
        (
            "A row of this table had lost its cell breaks and was rebuilt as “{}”. Check it against the original.",
            "此表有一行失去分欄，已重組為「{}」。請與原文核對。",
        ),
    ),
    "tracked-change": (
        "note",
        (
            "The file has tracked changes here. The deleted words were left out: “{}”.",
            "檔案此處有追蹤修訂。已略去被刪除的字句：「{}」。",
        ),
    ),
}


def damaged_cells(document: Document) -> Iterator[Finding]:
    for clause in document.clauses:
        if table := clause.table:
            seen = set()
            for column, heading in enumerate(table.header):
                read = sum(row.cells[column].formula is not None for row in table.rows)
                for row in table.rows:
                    cell = row.cells[column]
                    # A blank is a loss only where every other cell of the column gives a figure.
                    blank = not cell.text and column and read == len(table.rows) - 1 > 1
                    if (cell.damaged or blank) and cell.span not in seen:
                        seen.add(cell.span)
                        yield _cell_defect(document, clause, row, heading, cell, among_formulas=read > 0)


def _cell_defect(
    document: Document, clause: Clause, row: Row, heading: Cell, cell: Cell, among_formulas: bool
) -> Finding:
    name, column = row.cells[0].text, heading.text
    en, zh = f"The cell for “{name}” under “{column}”", f"「{name}」一行在「{column}」一欄的儲存格"
    example = {"row": name, "column": column}
    if not cell.text:
        message = f"{en} is empty, though the rest of its column is filled.", f"{zh}是空白的，而該欄其餘各格均有數值。"
        return Place(document, clause, row.cells[0].span).defect("empty-cell", "warning", message, example=example)
    place = Place(document, clause, cell.span)
    if among_formulas:
        message = (
            f"{en} is damaged: it is not a whole formula like the others in its column, so it gives no answer.",
            f"{zh}已損毀：它不像同欄其他各格般是完整的公式，故不能據以作答。",
        )
        return place.defect("damaged-cell", "error", message, example=example)
    message = (
        f"{en} looks like a formula but could not be read. Check that none of it is lost.",
        f"{zh}看似公式，但未能解讀。請檢查是否有字句遺失。",
    )
    return place.defect("damaged-cell", "warning", message, example=example)


def reading_doubts(document: Document) -> Iterator[Finding]:
    own = [repair for repair in document.repairs if repair.kind in _DOUBTS]
    shared = [repair for repair in document.source.repairs if repair.kind in _DOUBTS]
    if not (own or shared) or not document.clauses:
        return
    clauses = sorted(document.clauses, key=Clause.source_span)
    # The file may hold other documents too.
    first, last = clauses[0].source_span()[0], clauses[-1].source_span()[1]
    seen = set()
    for repair in (*own, *(repair for repair in shared if first <= repair.span[0] <= last)):
        middle = sum(repair.span) // 2
        clause = clauses[max(bisect_right(clauses, middle, key=lambda clause: clause.source_span()[0]) - 1, 0)]
        if (repair.kind, clause.position) not in seen:
            seen.add((repair.kind, clause.position))
            severity, (en, zh) = _DOUBTS[repair.kind]
            message = en.format(repair.result), zh.format(repair.result)
            yield Place(document, clause, _nearest_words(clause, middle)).defect(repair.kind, severity, message)


def _nearest_words(clause: Clause, offset: int) -> tuple[int, int] | None:
    """In a table, the cell nearest to a place in the source; elsewhere None, for the paragraph's opening."""
    cells = [cell for row in clause.table.rows for cell in row.cells if cell.text] if clause.table else []
    return min((cell.span for cell in cells), key=lambda s: abs(clause.source_span(s)[0] - offset), default=None)
