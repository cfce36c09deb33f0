"""A cell of any table, found by its row and column and then evaluated."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from hkrules.errors import BadInput
from hkrules.evaluate.arithmetic import Number, Unknown
from hkrules.evaluate.inputs import Input
from hkrules.evaluate.provision import Provision
from hkrules.evaluate.topic import Topic
from hkrules.evaluate.topics.cited import CLAUSE, cited, take_cited
from hkrules.evaluate.working import Result, Silent, Working, waiting
from hkrules.messages.bilingual import LANGUAGES, Text, amount
from hkrules.model.rules import Rule, formula_facts
from hkrules.model.text import Cell, Clause, Document, Table
from hkrules.read.folding import HAN, fold

_WORD = re.compile(rf"\d+(?:\.\d+)?|[{HAN}]|[^\W\d_{HAN}]+")
_MOST_LISTED = 12

_NO_TABLE = Text("{} has no table.", "{} 沒有表格。")
_NO_ROW = Text("No row of the table in {} fits “{}”. The rows are: {}.", "{} 的表中沒有符合「{}」的一行。各行為：{}。")
_NO_COLUMN = Text(
    "No column of the table in {} fits “{}”. The columns are: {}.", "{} 的表中沒有符合「{}」的一欄。各欄為：{}。"
)
_NO_TWIN = Text("That row is only in the {} text.", "該行只見於{}文本。")
_EMPTY = Text("That cell of the table in {} is empty.", "{} 的表中該格沒有內容。")
_OVERLAP = Text("{} falls in more than one row, and they differ: {}.", "{} 同時屬於多於一行，而各行內容不同：{}。")
_PLACE = Text("Table {}, row “{}”, column “{}”.", "表 {}，「{}」一行，「{}」一欄。")
_COMES_TO = Text("The cell comes to {}.", "該格的數值為 {}。")
_GIVES = Text("The table gives {} ({}).", "表中的數值是 {}（{}）。")
_SAYS = Text("The table says “{}” ({}).", "表中載明「{}」（{}）。")
_CELL_ONLY = Text(
    "Only the cell was evaluated. The rest of the clause may qualify it.",
    "本答案只計算該格，條文的其餘部分或對其有所限制。",
)


class _Place(NamedTuple):
    number: int
    clause: Clause
    table: Table
    row: int
    column: int

    @property
    def cell(self) -> Cell:
        return self.table.rows[self.row].cells[self.column]


def _words(text: str) -> list[str]:
    return [word.removesuffix("s") or word for word in _WORD.findall(fold(text).lower().replace(",", ""))]


def _number(key: str) -> Decimal | None:
    try:
        return Input("key", "number", Text("", ""), percent=True).parse(key)  # type: ignore[no-any-return]
    except BadInput:
        return None


def _fit(key: str, cell: Cell) -> int:
    """How well a key fits a cell: 3, it is the cell or is in its band; 2, a run of its words; 1, some of its words."""
    number, wanted, own = _number(key), _words(key), _words(cell.text)
    if number is not None and (cell.band or isinstance(cell.formula, Decimal)):
        return 3 * (cell.band.holds(number) if cell.band else cell.formula == number)
    if not wanted or not set(wanted) <= set(own):
        return 0
    return 3 if wanted == own else 2 if f" {' '.join(wanted)} " in f" {' '.join(own)} " else 1


def _best(scores: dict[int, int]) -> list[int]:
    return [index for index, score in scores.items() if score and score == max(scores.values())]


def _key_columns(table: Table) -> range:
    """The first column, and any bands that follow it."""
    banded = (all(row.cells[column].band for row in table.rows) for column in range(1, len(table.header) - 1))
    return range(next((column for column, is_key in enumerate(banded, 1) if not is_key), max(len(table.header) - 1, 1)))


def _rows(table: Table, keys: list[str], named: dict[int, str]) -> list[int]:
    rows, columns = list(range(len(table.rows))), _key_columns(table)
    for column, key in named.items():
        rows = _best({row: _fit(key, table.rows[row].cells[column]) for row in rows})
    for key in keys:
        cells = {row: [*table.rows[row].cells[: len(columns)], table.rows[row].group] for row in rows}
        rows = _best({row: max(_fit(key, cell) for cell in cells[row] if cell) for row in rows})
    return rows


def _named_columns(table: Table, extras: dict[str, str]) -> dict[int, str]:
    """Inputs that are named after a key column, as in `strike_price=35`."""
    return {
        column: key
        for name, key in extras.items()
        for column in _key_columns(table)
        if _fit(name.replace("_", " "), table.header[column]) and not name.isdigit()
    }


def _label(table: Table, row: int) -> str:
    return "; ".join(cell.text for cell in table.rows[row].cells[: len(_key_columns(table))])


def _places(working: Working, document: Document, extras: dict[str, str]) -> list[_Place]:
    facts, citation = working.facts, working.facts["clause"]
    tables = [(clause, clause.table) for clause in cited(working, document) if clause.table and clause.table.rows]
    chosen = [(number, *pair) for number, pair in enumerate(tables, 1) if facts.get("table", number) == number]
    if not chosen:
        raise Silent(_NO_TABLE(citation), citation)
    keys = [key.strip() for key in facts.get("row", "").split(";") if key.strip()]
    rows = [(n, c, table, row) for n, c, table in chosen for row in _rows(table, keys, _named_columns(table, extras))]
    if not rows:
        labels = [_label(table, row) for *_, table in chosen for row in range(len(table.rows))][:_MOST_LISTED]
        raise Silent(_NO_ROW(citation, keys or list(extras.values()), [f"“{label}”" for label in labels]), citation)
    places = [_Place(*row, column) for row in rows for column in _columns(row[2], facts.get("column"))]
    if not places:
        raise Silent(_NO_COLUMN(citation, facts["column"], [f"“{cell.text}”" for cell in rows[0][2].header]), citation)
    return places


def _columns(table: Table, key: str | None) -> list[int]:
    values = list(range(len(_key_columns(table)), len(table.header))) or [0]
    if key is None:
        return values
    return _best({column: _fit(key, table.header[column]) for column in values}) or _best(
        {column: _fit(key, cell) for column, cell in enumerate(table.header)}
    )


def _find(working: Working, extras: dict[str, str]) -> tuple[list[_Place], list[_Place]]:
    """The cells that the keys pick, and the cells that they were found by. Keys may be in the other language."""
    document = working.book.document
    with suppress(Silent):
        working.cited = cited(working)
    take_cited(working, list(working.cited))
    try:
        places = _places(working, document, extras)
    except Silent:
        if working.twin is None or not (theirs := _places_or_none(working, working.twin.document, extras)):
            raise
        return [_twin_place(document, working.twin.document, place) for place in theirs], theirs
    return places, places


def _places_or_none(working: Working, document: Document, extras: dict[str, str]) -> list[_Place] | None:
    try:
        return _places(working, document, extras)
    except Silent:
        return None


def _twin_place(ours: Document, theirs: Document, place: _Place) -> _Place:
    from hkrules.link.twins import align

    own = int(ours.lang == "zh")
    for twin in align(*((theirs, ours) if own else (ours, theirs))):
        position = twin[own]
        if twin[1 - own] == place.clause.position and isinstance(position, int):
            clause = ours.clauses[position]
            row = next((pair[own] for pair in twin.rows if pair[1 - own] == place.row), None)
            if clause.table and row is not None and place.column < len(clause.table.header):
                return _Place(place.number, clause, clause.table, row, place.column)
    raise Silent(_NO_TWIN(LANGUAGES[theirs.lang]))


def _variables(place: _Place, found_by: _Place, extras: dict[str, str]) -> dict[str, Number]:
    """A value for each variable of the cell. An input may name it in part, or as the other language's cell does."""
    names, aliases = formula_facts(place.cell.formula), formula_facts(found_by.cell.formula)
    values: dict[str, Number] = {}
    for name, alias in zip(names, aliases if len(aliases) == len(names) else names, strict=True):
        own = set(_words(alias.replace("_", " ")))
        fits = [key for key in extras if key in (name, alias)] or [
            key
            for key in extras
            if (words := set(_words(key.replace("_", " "))))
            and (words <= own or own <= words)
            and sum(words <= set(_words(other.replace("_", " "))) for other in aliases) < 2
        ]
        values[name] = Input(fits[0], "number", Text("", "")).parse(extras[fits[0]]) if fits else Unknown.of(alias)
    return values


def _provision(working: Working, place: _Place) -> Provision:
    rule = Rule("table", place.cell.span, formula=place.cell.formula, cell=(place.row, place.column))
    return Provision(working.book.document, place.clause, rule)


def _undecided(working: Working, places: list[_Place]) -> Result:
    """Several cells fit. Ask for the keys that would choose, unless a number lies in two bands."""
    wanted = [
        name
        for name, values in (
            ("table", {place.number for place in places}),
            ("row", {place.row for place in places}),
            ("column", {place.column for place in places}),
        )
        if len(values) > 1
    ]
    labels = list(dict.fromkeys(f"“{_label(place.table, place.row)}”" for place in places))
    if (
        wanted == ["row"]
        and len(_key_columns(places[0].table)) == 1
        and _number(working.facts.get("row", "")) is not None
    ):
        raise Silent(_OVERLAP(working.facts["row"], labels), _provision(working, places[0]))
    for place in places[:_MOST_LISTED]:
        working.step(_describe(place), _provision(working, place))
    return waiting(*wanted)


def _describe(place: _Place) -> Text:
    return _PLACE(place.number, _label(place.table, place.row), place.table.header[place.column].text)


def look_up(working: Working, extras: dict[str, str]) -> Result:
    """The cell that the `KEYS` choose. `extras` are its variables, and keys that are named after their columns."""
    places, found_by = _find(working, extras)
    if len({(place.cell.formula, place.cell.formula is None and place.cell.text) for place in places}) > 1:
        return _undecided(working, places)
    place, cell = places[0], places[0].cell
    provision = _provision(working, place)
    if not cell.text:
        raise Silent(_EMPTY(provision.citation), provision)
    working.step(_describe(place), provision)
    working.warnings.append(_CELL_ONLY)
    if cell.formula is None and not cell.damaged:
        working.details["text"] = cell.text
        return Result(None, _SAYS(cell.text, provision.citation))
    value = working.figure(_COMES_TO, provision, _variables(place, found_by[0], extras).__getitem__)
    return Result(value, _GIVES(amount(value, cell.unit), provision.citation), cell.unit)


def _table(working: Working) -> Result:
    return look_up(working, {name: value for name, value in working.facts.items() if name not in working.inputs})


KEYS = (
    Input(
        "row",
        "text",
        Text("words of the row, or a number in its band; several with ;", "行的字句或範圍內的數值；多個以 ; 分隔"),
    ),
    Input("column", "text", Text("words of the column's heading", "欄標題的字句")),
    Input(
        "table", "integer", Text("which table, when the clause has several", "第幾個表"), optional=True, positive=True
    ),
)
TOPICS = [
    Topic(
        "table",
        Text("A cell of any table, evaluated", "計算任何表格中的一格"),
        _table,
        documents=None,
        inputs=(CLAUSE, *KEYS),
        example={"clause": "hkfe-procedures:3.2.1.4", "row": "Mainland Banks", "column": "spread", "bid": "4200"},
        takes_variables=True,
    )
]
