"""The query that gives each row its signature: its case, and which side of each of the case's limits it is on.

Rows with one signature get one answer from `evaluate`, so it is asked once for each signature, not once for each row.
"""

from collections.abc import Iterator
from decimal import Decimal
from itertools import product

from hkrules.audit.input_table import BLANKS, Column, Table
from hkrules.audit.limit_slots import Slot
from hkrules.audit.numbers import (
    NEGATIVE,
    UNHELD,
    USUAL,
    denoised,
    dressed,
    folded,
    is_doubtful,
    is_ready,
    plainly,
    without_noise,
)
from hkrules.audit.scratch_database import Engine, Row
from hkrules.audit.sql_formulas import compiled, condition, value_of
from hkrules.evaluate.document_rules import Book
from hkrules.evaluate.provision import boundaries
from hkrules.model.rules import Operation
from hkrules.packs.hkex.audit.cases import Case, roles_of
from hkrules.packs.hkex.topics.checks import Check, QuoteTopic

MALFORMED = -1
"""The fault of a broken line. Below it are those of an input that is under another. Above it, a fault is a column's
place times `_KINDS`, plus what is wrong with its cell."""
_KINDS = 10
_BITS = 60
_MINUTE = Decimal(60)


def is_unheld(fault: int | None) -> bool:
    return fault is not None and fault > 0 and fault % _KINDS == -UNHELD


def measured_inputs(topic: QuoteTopic, books: list[Book], table: Table) -> list[str]:
    """The numbers that SQL works with. Those with a few values, such as a level or a tick, are part of the case."""
    few = {name for book in books for name, values in book.named.items() if values}
    few |= {declared.name for declared in topic.from_text}
    few |= {check.scaling.factor for check in topic.checks if check.scaling}
    if all(name in table.columns for name, declared in topic.inputs.items() if declared.kind == "date"):
        few |= set(topic.placing.reads)  # such a number must agree with the dates
    few -= {*(topic.placing.elapsed or ()), *(name for check in topic.checks for name in check.inputs)}
    numbers = (name for name, declared in topic.inputs.items() if declared.kind in ("number", "integer"))
    return [name for name in numbers if name in table.columns and name not in few]


class Signatures:
    def __init__(self, engine: Engine, topic: QuoteTopic, books: list[Book], table: Table) -> None:
        self._engine, self._topic, self._table = engine, topic, table
        self.precision = USUAL
        self.measured = measured_inputs(topic, books, table)
        self.keys = [name for name in topic.inputs if name in table.columns and name not in self.measured]
        self.inputs = self.keys + self.measured
        rules = [rule for book in books for rule in book.stated]
        self._tests = list(dict.fromkeys(test for rule in rules for test in rule.when if test.fact in self.measured))
        self._checks = [check for check in topic.checks if check.inputs[0] in self.measured]
        self._comparators = {
            check.key: sorted({check.comparator_in(rule) for rule in rules if rule.subject in check.subjects})
            for check in self._checks
        }
        self.figures = {check.key: f"figure_{check.key}" for check in self._checks}
        """The column of `query` that holds each check's figure."""
        self._slots: dict[tuple[str, int], Slot] = {}
        self._words: list[str] = []
        self._meeting: dict[str, int] = {}
        """For each check, the bits that show it to be met, with all the words taken as one number."""
        self._usual = 0
        """How many of the bits are for the first limit in each role."""
        self.teach({})

    @property
    def columns(self) -> dict[str, str]:
        """The columns of `query` that make up a signature, and their types."""
        words = {f"word{place}": "BIGINT" for place in range(len(self._words))}
        phase = {"phase": "INTEGER"} if "phase" in self._table.columns else {}
        return {"case_number": "INTEGER", "fault": "INTEGER", "alone": "VARCHAR", **words, **phase}

    def gist(self, signature: Row, case: Case | None) -> Row:
        """The signature, less what cannot change the answer once a figure is within either its limit or its floor."""
        if not (case and case.is_plain):
            return signature
        words = slice(3, 3 + len(self._words))
        bits = sum((word or 0) << place * _BITS for place, word in enumerate(signature[words]))
        for check in self._checks:
            if check.floor and all(len(case.limits.get(role, ())) == 1 for role in roles_of(check).values()):
                first = self._meeting[check.key] & (1 << self._usual) - 1
                if check.comparator and bits & first:
                    bits |= first | sum(self._meeting[one.key] for one in self._checks if one.moot_if == check.key)
        return (*signature[: words.start], bits, *signature[words.stop :])

    def cleaned(self, name: str, cell: str) -> str:
        """The text that `evaluate` is given for one of an input's cells."""
        is_number = self._topic.inputs[name].kind in ("number", "integer")
        text = cell.strip(BLANKS)
        return without_noise(text) if is_number and self._table.columns[name].type == "VARCHAR" else text

    def teach(self, known: dict[Row, Case]) -> None:
        """Load the case of each set of key cells, followed by its shape. A case's limits go in numbered slots."""
        self._slots = {}
        cases = {case.number: case for case in known.values()}
        filled = {number: self._fill(case) for number, case in cases.items()}
        own = {"case_number": "INTEGER", "unheld": "BOOLEAN", "deep": "BOOLEAN"}
        own |= {name: kind for slot in self._slots.values() for name, kind in slot.columns.items()}
        keys = {f"key_{name}": self._table.columns[name].type for name in self.keys}
        keys |= {"key_shape": "BIGINT", "key_number": "INTEGER"}
        rows = ([*key, at, *map(filled[case.number].get, own)] for at, (key, case) in enumerate(known.items()))
        self._engine.load("cases", keys | own, rows)
        self._words = self._packed()

    def _fill(self, case: Case) -> dict[str, object]:
        is_deep = any(len(formulas) > 1 for formulas in case.limits.values())
        cells: dict[str, object] = {"case_number": case.number, "unheld": not case.held, "deep": is_deep}
        for role, formulas in case.limits.items():
            for depth, formula in enumerate(formulas):
                cells |= self._slots.setdefault((role, depth), Slot(f"{role}{depth}")).take(formula)
        return cells

    def query(self, source: str) -> str:
        """`source`, which has the table's columns, with each input as `in_NAME` and the row's signature."""
        table, keys = self._table, [f"in_{name}" for name in self.keys]
        matches = [f"in_{name} IS NOT DISTINCT FROM key_{name}" for name in self.keys]
        rows = _layers(source, [f"{table.columns[name].sql} AS in_{name}" for name in self.inputs], *self._values())
        rows = _layers(
            rows, [f"{self._fault()} AS fault"], [f"CASE WHEN fault IS NULL THEN {self._shape()} END AS shape"]
        )
        rows = f"(FROM {rows} LEFT JOIN cases ON {' AND '.join([*matches, 'shape = key_shape'])})"
        # A row that SQL cannot hold is signed with all of its cells; one of an unknown case, with those that tell it.
        alone = (
            f"CASE WHEN case_number IS NOT NULL AND NOT unheld THEN NULL "
            f"WHEN unheld OR fault % {_KINDS} = {-UNHELD} THEN {_listed([f'in_{name}' for name in self.inputs])} "
            f"WHEN fault IS NULL THEN {_listed([*keys, 'shape'])} END AS alone"
        )
        words = [f"{word} AS word{place}" for place, word in enumerate(self._words)]
        words += [f"{table.columns['phase'].sql} AS phase"] if "phase" in table.columns else []
        limits = [slot.sql(self.precision) for slot in self._slots.values()]
        return _layers(rows, [*limits, *map(self._figure, self._checks)], [alone, *words])

    def _is_ready(self, name: str) -> bool:
        return is_ready(self._table.columns[name], self.precision, self._topic.inputs[name].kind == "integer")

    def _values(self) -> tuple[list[str], ...]:
        plain, text, clean, value = [], [], [], []
        for name in self.measured:
            cell = Column(f"in_{name}", self._table.columns[name].type)
            if self._is_ready(name):
                value.append(f"{cell.sql} AS {value_of(name)}")
                continue
            plain.append(f"{plainly(cell, self.precision, self._table.underscores)} AS plain_{name}")
            text.append(f"CASE WHEN {is_doubtful(cell, f'plain_{name}')} THEN {folded(cell.text)} END AS text_{name}")
            clean.append(f"{denoised(f'text_{name}') if cell.type == 'VARCHAR' else f'text_{name}'} AS clean_{name}")
            slowly = dressed(f"clean_{name}", self.precision)
            value.append(f"CASE WHEN text_{name} IS NULL THEN plain_{name} ELSE {slowly} END AS {value_of(name)}")
        return plain, text, clean, value

    def _fault(self) -> str:
        ways = [f"WHEN malformed IS NOT NULL THEN {MALFORMED}"]
        for place, name in enumerate(self.measured):
            declared, value, kind = self._topic.inputs[name], value_of(name), self._table.columns[name].type
            wrong = f"{value} {'<=' if declared.positive else '<'} 0"
            if declared.kind == "integer" and "INT" not in kind:
                wrong += f" OR {value} % 1 <> 0"
            cause = (
                f"({value} < 0)::INTEGER * {-NEGATIVE}" if self._is_ready(name) else f"greatest(-{value}, 0)::INTEGER"
            )
            ways.append(f"WHEN {wrong} THEN {place * _KINDS} + {cause}")
            if self._is_ready(name) and "INT" in kind:
                ways.append(f"WHEN {value} >= {10**self.precision.digits} THEN {place * _KINDS - UNHELD}")
        for place, name in enumerate(self.measured, 1):
            if (other := self._topic.inputs[name].not_under) in self.measured:
                ways.append(f"WHEN {value_of(name)} < {value_of(other)} THEN {MALFORMED - place}")
        return f"CASE {' '.join(ways)} END"

    def _shape(self) -> str:
        """Which numbers a row lacks, and which of the text's bands each of the others is in."""
        tests = [f"{value_of(name)} IS NULL" for name in self.measured] + [condition(test) for test in self._tests]
        return f"{_bits([*tests, *self._withdrawal()])}::BIGINT"

    def _withdrawal(self) -> Iterator[str]:
        """Which side of each minute that the text names the quote was withdrawn on."""
        if (elapsed := self._topic.placing.elapsed) and set(elapsed) <= set(self.measured):
            ended = Operation("+", Operation("*", elapsed.minutes, _MINUTE), elapsed.seconds)
            for minute in boundaries([test for test in self._tests if test.fact == elapsed.minutes]):
                sides = [compiled(side, self.precision).sql for side in (ended, minute * _MINUTE)]
                yield from (" > ".join(sides), " = ".join(sides))

    def _figure(self, check: Check) -> str:
        """If the number to be taken off is missing, the most that the figure could be."""
        first, *others = (value_of(name) for name in check.inputs if name in self.measured)
        less = "".join(f" - coalesce({other}, 0::DECIMAL(1, 0))" for other in others)
        return f"{first}{less} AS {self.figures[check.key]}"

    def _comparisons(self) -> Iterator[tuple[int, str, Check | None]]:
        """Each declared comparison: how deep in a case's slots it reaches, its SQL, and the check that it meets."""
        for check in self._checks:
            figure, roles = self.figures[check.key], roles_of(check)
            slots = [slot for slot in self._slots if slot[0] in roles.values()]
            for (role, depth), comparator in product(slots, self._comparators[check.key]):
                yield depth, f"{figure} {comparator} {role}{depth}", check
            # Which of a limit and a floor is the higher decides the clause that a breach cites.
            for floor, other, comparator in product(slots, slots, self._comparators[check.key]):
                if floor[0] == roles.get(check.floor) and floor != other:
                    least, rival = (f"{role}{depth}" for role, depth in (floor, other))
                    yield max(floor[1], other[1]), f"NOT {figure} {comparator} {least} AND {least} > {rival}", None

    def _packed(self) -> list[str]:
        """Most cases have one limit in each role, and skip the comparisons that only the others need."""
        comparisons = list(self._comparisons())
        usual, deep = ([one[1:] for one in comparisons if bool(one[0]) == is_deep] for is_deep in (False, True))
        words: list[str] = []
        self._usual, self._meeting = len(usual), {check.key: 0 for check in self._checks}
        for own, form in ((usual, "{}"), (deep, "CASE WHEN deep THEN {} END")):
            for at in range(0, len(own), _BITS):
                for place, (_, check) in enumerate(own[at : at + _BITS], len(words) * _BITS):
                    if check:
                        self._meeting[check.key] |= 1 << place
                words.append(form.format(_bits([sql for sql, _ in own[at : at + _BITS]])))
        return words


def _bits(conditions: list[str]) -> str:
    terms = [f"CASE WHEN {sql} THEN {1 << place}::BIGINT ELSE 0 END" for place, sql in enumerate(conditions)]
    return f"({' | '.join(terms)})" if terms else "0::BIGINT"


def _listed(cells: list[str]) -> str:
    return f"to_json([{', '.join(f'{cell}::VARCHAR' for cell in cells)}])::VARCHAR"


def _layers(source: str, *layers: list[str]) -> str:
    """Each layer adds columns, which the next can use without their being worked out again."""
    for columns in filter(None, layers):
        source = f"(SELECT *, {', '.join(columns)} FROM {source})"
    return source
