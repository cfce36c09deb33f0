"""Turns rows of cells, as damaged as conversion left them, into one clean table."""

import re
from dataclasses import dataclass, field

from hkrules.model.text import Cell, Repair, Row, Table
from hkrules.read.cues import dangles, space_between
from hkrules.read.markers import leading_marker
from hkrules.read.rows import Cells
from hkrules.read.traced import Traced, concatenate, traced

_FIGURE = r"\d+(?:[.,]\d+)*"
_NUMBER = re.compile(_FIGURE)
_DIGIT = re.compile(r"\d")
_VALUE_START = re.compile(r"(?<= )(?:[a-z]+ ){0,4}(?:[A-Z]*\$)?\d")
_SPLIT_ORDINAL = re.compile(r"(?<=\d) (?=(?:st|nd|rd|th)\b)")


def shape(text: str) -> str:
    """A cell without its particular figures, which is what the cells of a column tend to share."""
    return _NUMBER.sub("0", text)


def has_figures(cells: Cells) -> bool:
    return any(_DIGIT.search(cell.text) for cell in cells)


def width_of(rows: list[Cells]) -> int:
    """How many columns there are, not counting empty ones on the right."""
    return max((place + 1 for row in rows for place, cell in enumerate(row) if cell.text), default=0)


def unscramble(line: Traced, rows: list[Cells]) -> Cells | None:
    """Read a row that lost its cell breaks, if each later column's part has the shape of a cell above it.

    What is left over, on either side, is the first cell, whose lines were read across the others.
    """
    columns = []
    for place in range(1, width_of(rows[-50:])):
        shapes = {
            shape(row[place].text)
            for row in rows[max(len(rows) - 50, 1) :]
            if place < len(row) and has_figures([row[place]])
        }
        if not shapes:
            return None
        longest_first = sorted(shapes, key=lambda text: (-len(text), text))
        columns.append("(" + "|".join(re.escape(text).replace("0", _FIGURE) for text in longest_first) + ")")
    match = re.search(rf"(?<!\S){' '.join(columns)}(?!\S)", line.text) if len(columns) > 1 else None
    if match is None:
        return None
    first = _joined([line.cut(0, match.start()).strip(), line.cut(match.end()).strip()])
    return [first, *(line.cut(*match.span(group + 1)) for group in range(len(columns)))]


def build_table(rows: list[Cells], repairs: list[Repair]) -> tuple[Traced, Table]:
    """The table's text, and its cells as spans of that text."""
    width = width_of(rows)
    padded = [(row + [traced("", row[-1].span[1])] * (width - len(row)))[:width] for row in rows]
    grid = _Grid(padded[0], padded[1:], repairs)
    grid.rejoin_ordinals()
    grid.lift_spanner()
    grid.part_header_from_first_row()
    grid.rejoin_wrapped_rows()
    grid.share_merged_cells()
    return grid.write()


def _joined(cells: Cells) -> Traced:
    pieces: list[Traced | str] = []
    before = ""
    for cell in cells:
        if cell.text:
            pieces += [space_between(before, cell.text) if before else "", cell]
            before = cell.text
    return concatenate(pieces) if pieces else cells[0]


def _stacked(rows: list[Cells]) -> Cells:
    return rows[0] if len(rows) == 1 else [_joined(list(column)) for column in zip(*rows, strict=True)]


def _is_lone(row: Cells) -> bool:
    """Only its first cell is filled, or that cell is repeated right across."""
    rest = {cell.text for cell in row[1:]}
    return bool(row[0].text) and (rest == {""} or (len(row) > 2 and rest == {row[0].text}))


def _runs_on(above: Cells, row: Cells) -> bool:
    """Whether a row with a gap in it reads as the next line of the row above."""
    if all(cell.text for cell in row[1:]) or leading_marker(row[0].text):
        return False
    return any(
        cell.text and upper.text and (cell.text[0].islower() or upper.text[-1] == "," or dangles(upper.text))
        for upper, cell in zip(above, row, strict=True)
    )


@dataclass(slots=True)
class _Grid:
    header: Cells
    body: list[Cells]
    repairs: list[Repair]
    spanner: Traced | None = None
    _pieces: list[Traced | str] = field(default_factory=list)
    _length: int = 0

    def note(self, kind: str, message: str, rows: list[Cells], result: Cells) -> None:
        spans = [cell.span for row in rows for cell in row if cell.text]
        if spans:
            span = min(start for start, _ in spans), max(end for _, end in spans)
            self.repairs.append(Repair(kind, message, span, " | ".join(cell.text for cell in result)))

    def rejoin_ordinals(self) -> None:
        for row in (self.header, *self.body):
            for place, cell in enumerate(row):
                if _SPLIT_ORDINAL.search(cell.text):
                    row[place] = cell.replace(_SPLIT_ORDINAL, lambda _: "")
                    self.note("split-ordinal", "Rejoined an ordinal and its raised ending", [[cell]], [row[place]])

    def lift_spanner(self) -> None:
        """A header of two rows, in which one heading stands over the columns that the second row names."""
        if len(self.body) < 2 or len(self.header) < 3:
            return
        top, below = self.header, self.body[0]
        over = {cell.text for cell in top[1:]} - {""}
        one_stub = not (top[0].text and below[0].text) or top[0].text == below[0].text
        if len(over) == 1 and one_stub and all(cell.text for cell in below[1:]):
            self.spanner = next(cell for cell in top[1:] if cell.text)
            self.header = [top[0] if top[0].text else below[0], *below[1:]]
            del self.body[0]
            self.note(
                "table-header",
                "Read two header rows as one, under a heading that spans them",
                [top, below],
                self.header,
            )

    def part_header_from_first_row(self) -> None:
        """Each header cell may have swallowed the cell below it, which starts as others in its column do."""
        cuts = [match.start() for cell in self.header if (match := _VALUE_START.search(cell.text))]
        if len(cuts) < len(self.header) or not self.body:
            return
        names = [cell.cut(0, cut).strip() for cell, cut in zip(self.header, cuts, strict=True)]
        values = [cell.cut(cut) for cell, cut in zip(self.header, cuts, strict=True)]
        alike = [
            " " in value.text
            and any(shape(row[place].text).split()[:2] == shape(value.text).split()[:2] for row in self.body)
            for place, value in enumerate(values)
        ]
        if any(alike[1:]) and not has_figures(names):
            self.note(
                "table-header", "Parted the header from the first row, which had run into it", [self.header], names
            )
            self.header = names
            self.body.insert(0, values)

    def rejoin_wrapped_rows(self) -> None:
        """Cells wrapped over several lines come as several rows, of which only the first fills every column."""
        body = self.body
        runs_on = [index > 0 and _runs_on(body[index - 1], row) for index, row in enumerate(body)]
        if not any(runs_on):
            return
        later_lines = [row for row, later in zip(body, runs_on, strict=True) if later]
        short = [place for place in range(1, len(self.header)) if not any(row[place].text for row in later_lines)]
        wrapped = len(later_lines) > 1 and bool(short)
        groups: list[list[Cells]] = []
        for row, later in zip(body, runs_on, strict=True):
            hangs = wrapped and not any(row[place].text for place in short) and not leading_marker(row[0].text)
            if groups and (later or (hangs and len(groups[-1]) > 1)):
                groups[-1].append(row)
            else:
                groups.append([row])
        if wrapped and len(groups) > 1 and not has_figures(_stacked(groups[0])) and has_figures(groups[1][0][1:]):
            lines = [self.header, *groups.pop(0)]
            self.header = _stacked(lines)
            self.note("table-header", "Rejoined a header wrapped over several lines", lines, self.header)
        self.body = [_stacked(group) for group in groups]
        for group, row in zip(groups, self.body, strict=True):
            if len(group) > 1:
                self.note("wrapped-row", f"Rejoined a table row wrapped over {len(group)} lines", group, row)

    def share_merged_cells(self) -> None:
        """A first cell that covers several rows is blank in the later ones, or has its last words there."""
        later_keys = {shape(row[1].text) for row in self.body if len(row) > 1 and not row[0].text}
        groups: list[list[Cells]] = []
        for row in self.body:
            if groups and groups[-1][0][0].text and self._is_under(groups[-1], row, later_keys):
                groups[-1].append(row)
            else:
                groups.append([row])
        for group in groups:
            if len(group) > 1:
                parts = [row[0] for row in group]
                whole = _joined(parts)
                self.note("merged-cell", f"Gave a merged cell to each of its {len(group)} rows", [parts], [whole])
                for row in group:
                    row[0] = whole

    @staticmethod
    def _is_under(group: list[Cells], row: Cells, later_keys: set[str]) -> bool:
        above = group[-1]
        if _is_lone(row) or _is_lone(above) or len(row) < 2:
            return False
        if not row[0].text:
            return True
        if above[0].text == row[0].text or not row[0].text[0].islower():
            return False
        key = shape(row[1].text)
        return dangles(above[0].text) or (key in later_keys and key != shape(group[0][1].text))

    def write(self) -> tuple[Traced, Table]:
        spanner = self._write_line([self.spanner])[0] if self.spanner else None
        table = Table(self._write_line(self.header), [], spanner)
        group = None
        for index, row in enumerate(self.body):
            if _is_lone(row) and index + 1 < len(self.body) and not _is_lone(self.body[index + 1]):
                group = self._write_line(row[:1])[0]
            elif index and row[0] is self.body[index - 1][0] and table.rows:
                above = table.rows[-1].cells[0]
                cells = self._write_line([traced("", 0), *row[1:]])
                table.rows.append(Row([Cell(above.text, above.span), *cells[1:]], group))
            else:
                table.rows.append(Row(self._write_line(row), group))
        return concatenate(self._pieces[:-1]), table

    def _write_line(self, row: Cells) -> list[Cell]:
        cells = []
        for cell in row:
            cells.append(Cell(cell.text, (self._length, self._length + len(cell.text))))
            self._pieces += [cell, "\t"]
            self._length += len(cell.text) + 1
        self._pieces[-1] = "\n"
        return cells
