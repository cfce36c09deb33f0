"""A column's cells as exact decimals in SQL. One that cannot be held is marked; only a float's noise is rounded."""

import re
from typing import NamedTuple

from hkrules.audit.input_table import BLANKS, Column
from hkrules.audit.scratch_database import literal
from hkrules.evaluate.inputs import MOST_DECIMALS, NUMBER

# No valid input is negative, so a negative value can stand for what is wrong with a cell.
NOT_A_NUMBER, NEGATIVE, UNHELD = -1, -2, -3

_WIDE_FORMS, _PLAIN_FORMS = "０１２３４５６７８９．，＄－\xa0\u3000", "0123456789.,$-  "


class Precision(NamedTuple):
    digits: int
    """Before the point."""
    places: int

    @property
    def type(self) -> str:
        return f"DECIMAL({self.digits + self.places}, {self.places})"

    @property
    def pattern(self) -> str:
        """The plain numbers that it holds exactly."""
        return rf"\d{{1,{self.digits}}}(\.\d{{0,{self.places}}}0*)?"


USUAL = Precision(7, 7)
"""Sums on these fit in 64 bits, which is several times faster."""
FINE = Precision(9, MOST_DECIMALS)
"""For logs with more places than that."""
_FLOAT = r"\d{1,9}\.\d+(e[-+]?\d\d?)?"
_NOISY_DIGITS = range(16, 20)
"""How many digits come of printing a binary float, as in 0.30000000000000004."""
_KEPT = "%.12g"
"""Fewer than a float's fifteen, as a subtraction spoils the last few."""


def without_noise(text: str) -> str:
    """A cell's text, less a float's noise. `denoised` does the same in SQL."""
    digits = text.lower().partition("e")[0].replace(".", "").strip("0")
    return _KEPT % float(text) if len(digits) in _NOISY_DIGITS and re.fullmatch(_FLOAT, text, re.A | re.I) else text


def denoised(cell: str) -> str:
    return f"CASE WHEN {_is_noisy(cell)} THEN printf('{_KEPT}', TRY_CAST({cell} AS DOUBLE)) ELSE {cell} END"


def _is_noisy(cell: str) -> str:
    digits = f"strlen(trim(replace(split_part(lower({cell}), 'e', 1), '.', ''), '0'))"
    return f"({digits} IN {tuple(_NOISY_DIGITS)} AND regexp_full_match(lower({cell}), '{_FLOAT}'))"


def is_ready(column: Column, precision: Precision, whole: bool) -> bool:
    """Whether sums can be done in the column's own type, with no cast."""
    if column.type.startswith("DECIMAL"):
        width, places = map(int, column.type.removeprefix("DECIMAL(").removesuffix(")").split(","))
        return width - places <= precision.digits and places <= precision.places
    return whole and column.type in ("INTEGER", "BIGINT")


def plainly(column: Column, precision: Precision, underscores: bool) -> str:
    """SQL for a cast of a cell that looks like a plain number. `is_doubtful` tells which must go on to `dressed`."""
    cell, cast = column.sql, f"TRY_CAST({column.sql} AS {precision.type})"
    places = int(column.type.partition(",")[2].rstrip(")") or 0)
    if ("INT" in column.type or "DECIMAL" in column.type) and places <= precision.places:
        return cast
    cell = column.text
    cast = f"TRY_CAST({cell} AS {precision.type})"
    # A cast rounds, and takes 1_000. Text this short has no place to lose but by a negative exponent.
    short = f"strlen({cell}) <= {precision.places + 1}" + f" AND NOT contains({cell}, '_')" * underscores
    plain = f"regexp_full_match({cell}, '{precision.pattern}')"
    if precision == FINE and column.type == "VARCHAR":
        plain += f" AND NOT {_is_noisy(cell)}"
    return f"CASE WHEN {short} THEN {cast} WHEN {plain} THEN {cast} END"


def is_doubtful(column: Column, plain: str) -> str:
    """SQL. A minus sign, or an exponent that rounded short text, leaves a cast below a thousandth: look only then."""
    return f"CASE WHEN {plain} >= 0.001 THEN false ELSE {plain} IS NULL OR contains({column.text}, '-') END"


def folded(cell: str) -> str:
    """SQL for a cell in lower case, with ASCII digits and single spaces."""
    narrow = f"translate({cell}, '{_WIDE_FORMS}', '{_PLAIN_FORMS}')"
    ascii_only = f"CASE WHEN strlen({cell}) = length({cell}) THEN {cell} ELSE {narrow} END"
    return f"lower(trim(regexp_replace({ascii_only}, {literal(f'[{BLANKS}]+')}, ' ', 'g')))"


def dressed(cell: str, precision: Precision) -> str:
    """SQL for the value of a `folded` cell such as `hk$1,250.50`, by the pattern that `evaluate` itself uses."""
    digits = f"replace(regexp_extract({cell}, '[0-9.][0-9.,]*'), ',', '')"
    return f"""(CASE
        WHEN {cell} IS NULL OR {cell} = '' THEN NULL
        WHEN NOT regexp_matches({cell}, '\\pN') OR contains({cell}, '%') THEN '{NOT_A_NUMBER}'
        WHEN NOT regexp_full_match({cell}, {literal(NUMBER.pattern)})
            THEN CASE WHEN regexp_matches({cell}, '[^ -~]') THEN '{UNHELD}' ELSE '{NOT_A_NUMBER}' END
        WHEN regexp_matches({cell}, '[0-9.]e') THEN '{UNHELD}'
        WHEN regexp_matches({cell}, '[-−].*[1-9]') THEN '{NEGATIVE}'
        WHEN regexp_full_match({digits}, '{precision.pattern}') THEN {digits}
        ELSE '{UNHELD}' END)::{precision.type}"""
