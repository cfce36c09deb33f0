"""A figure that was given, and how it is set against a bound that may be in another unit."""

from decimal import Decimal
from typing import NamedTuple

from hkrules.parse.units import DOLLAR, DOLLARS, PERIODS, SUBDIVISIONS, is_money


class Figure(NamedTuple):
    value: Decimal
    unit: str = ""
    """"" when none was given: it is then in the unit of whatever it is set against."""


def smallest(unit: str) -> tuple[str, int]:
    """The smallest unit to which a period converts exactly, and how many of those make one."""
    count = 1
    while unit in SUBDIVISIONS:
        unit, parts = SUBDIVISIONS[unit]
        count *= parts
    return unit, count


def rates(unit: str, other: str) -> tuple[int, int] | None:
    """What to multiply a figure in each unit by to compare them; None if they cannot be compared."""
    if unit == other or (DOLLAR in (unit, other) and not DOLLARS.isdisjoint((unit, other))):
        return 1, 1
    (one, count), (another, other_count) = smallest(unit), smallest(other)
    if one != another:
        return None
    least = min(count, other_count)
    return count // least, other_count // least


def family(unit: str) -> str:
    """Limits whose units are of one family may be about the same thing."""
    return "period" if unit in PERIODS else "money" if is_money(unit) else unit
