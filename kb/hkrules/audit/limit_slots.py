"""One SQL expression for a limit whose formula differs from case to case.

Formulas that differ only in their figures share a pattern, and take the figures from the case's row in a join. That
spares DuckDB a branch for each formula, which is most of what a limit costs.
"""

from decimal import Decimal

from hkrules.audit.numbers import Precision
from hkrules.audit.sql_formulas import choose, compiled, figure_size, is_held, value_of
from hkrules.model.rules import Formula, Operation, plain

_LARGEST_SHARED = Precision(3, 4)
"""A longer figure stays in its formula, so that it does not widen the sums of every other case."""


class Slot:
    """`name` is that of the column that `sql` makes."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._patterns: dict[Formula, int] = {}
        self._sizes: dict[str, Precision] = {}

    def take(self, formula: Formula) -> dict[str, object]:
        """The cells of a case that has this formula, by column."""
        figures: dict[str, Decimal] = {}
        pattern = self._pattern(formula, figures)
        if not is_held(pattern, dict.fromkeys(figures, _LARGEST_SHARED)):
            pattern, figures = formula, {}
        for name, figure in figures.items():
            self._sizes[name] = Precision(*map(max, figure_size(figure), self._sizes.get(name, (0, 0))))
        cells: dict[str, object] = {value_of(name): plain(figure) for name, figure in figures.items()}
        return cells | {f"form_{self.name}": self._patterns.setdefault(pattern, len(self._patterns))}

    def _pattern(self, formula: Formula, figures: dict[str, Decimal]) -> Formula:
        if isinstance(formula, Operation):
            return formula._replace(
                left=self._pattern(formula.left, figures), right=self._pattern(formula.right, figures)
            )
        if isinstance(formula, Decimal) and all(map(int.__le__, figure_size(formula), _LARGEST_SHARED)):
            figures[name := f"{self.name}_{len(figures)}"] = formula
            return name
        return formula

    @property
    def columns(self) -> dict[str, str]:
        """The type of each cell that `take` has given."""
        return {f"form_{self.name}": "SMALLINT"} | {value_of(name): size.type for name, size in self._sizes.items()}

    def sql(self, facts: Precision) -> str:
        """For a case that has no formula here its figures are NULL, and what this comes to is of no account."""
        patterns = [compiled(pattern, facts, self._sizes).sql for pattern in self._patterns]
        return f"{choose(f'form_{self.name}', patterns)} AS {self.name}"
