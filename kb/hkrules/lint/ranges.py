"""Arithmetic on bands: what two share, what lies between them, and a value to show for it."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_FLOOR, Decimal

from hkrules.model.rules import Band

_ENDLESS = Decimal("Infinity")


def start(band: Band) -> tuple[Decimal, bool]:
    """Sorts bands by where they begin."""
    return (-_ENDLESS, False) if band.low is None else (band.low, not band.low_included)


def end(band: Band) -> tuple[Decimal, bool]:
    return (_ENDLESS, True) if band.high is None else (band.high, band.high_included)


def shared(one: Band, other: Band) -> Band:
    """The values in both. It may hold none: see `sample`."""
    lower, upper = max(one, other, key=start), min(one, other, key=end)
    return Band(lower.low, upper.high, lower.low_included, upper.high_included)


def sample(band: Band, step: Decimal | None = None) -> Decimal | None:
    """A value in the band, whole if it can be; None if there is none. With a `step`, only its multiples count."""
    low, high = band.low, band.high
    if low is None:
        candidates = [Decimal(1)] if high is None else [high, high - 1 if high > 1 else high / 2]
    else:
        candidates = [low, low.to_integral_value(ROUND_FLOOR) + 1, *([] if high is None else [high, (low + high) / 2])]
        if step:
            candidates.append((low / step).to_integral_value(ROUND_FLOOR) * step + step)
    on_step = (value for value in candidates if not step or value / step == (value / step).to_integral_value())
    return next((value for value in on_step if band.holds(value)), None)


def gaps(bands: Sequence[Band]) -> Iterator[tuple[int | None, int | None, Band]]:
    """What no band holds, from zero up, with the indexes of the bands below and above. A gap may hold no value."""
    first, *rest = sorted(range(len(bands)), key=lambda index: start(bands[index]))
    if (low := bands[first].low) is not None and low > 0:
        yield None, first, Band(None, low, True, not bands[first].low_included)
    furthest = first
    for index in rest:
        below, above = bands[furthest], bands[index]
        if below.high is not None and above.low is not None:
            yield furthest, index, Band(below.high, above.low, not below.high_included, not above.low_included)
        if end(above) > end(below):
            furthest = index
    if (high := bands[furthest].high) is not None:
        yield furthest, None, Band(high, None, not bands[furthest].high_included)
