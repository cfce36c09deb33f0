"""Keeps Python's cycle collector out of the way of work that makes many objects and keeps them."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_RARELY = (50_000, 20, 100)


@contextmanager
def rarely_collected() -> Iterator[None]:
    """At its usual pace it takes over a tenth of a build. It is not stopped, so a long build's garbage still goes."""
    usual = gc.get_threshold()
    gc.set_threshold(*_RARELY)
    try:
        yield
    finally:
        if usual != _RARELY:  # Otherwise an outer use, or another thread's, puts the pace back.
            gc.set_threshold(*usual)
