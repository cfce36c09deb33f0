"""How a module of this package adds pages to the site: it names a `Pages` as its `PAGES`, and is found."""

import importlib
import pkgutil
import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from datasette import Response

from hkrules.web.page_request import Visit

View = Callable[[Visit], Response]


class Uploads(NamedTuple):
    """A route takes files. They are in `Visit.files` until its view returns."""

    most_bytes: int
    kept: bool = False
    """They arrive beside the knowledge base, so that keeping one is only a rename."""


class Route(NamedTuple):
    """`{name}` in the path is in `Visit.path_args`. A POST needs the sign-in, unless it is to the API."""

    path: str
    get: View | None
    post: View | None = None
    private: bool = False
    """Only those for whom `Visit.sees_private` holds may read it."""
    uploads: Uploads | None = None

    @property
    def pattern(self) -> str:
        return "^" + re.sub(r"{(\w+)}", r"(?P<\1>.*[^/])", self.path.replace(".", r"\.")) + "$"


class Link(NamedTuple):
    """An entry in the navigation."""

    path: str
    en: str
    zh: str
    under: str = ""
    """The path of the section in which it is a tab. Without one, it is a section."""


class Pages(NamedTuple):
    routes: tuple[Route, ...] = ()
    links: tuple[Link, ...] = ()
    private_tables: tuple[str, ...] = ()
    """Tables, or `table.column`, that Datasette's pages and SQL keep from those who may not see what is private."""


@cache
def declared() -> Pages:
    """What all the modules declare, in the order of their names."""
    package = importlib.import_module(__package__)
    modules = (importlib.import_module(f"{__package__}.{one.name}") for one in pkgutil.iter_modules(package.__path__))
    found: list[Pages] = [module.PAGES for module in modules if isinstance(getattr(module, "PAGES", None), Pages)]
    return Pages(
        tuple(route for pages in found for route in pages.routes),
        tuple(link for pages in found for link in pages.links),
        tuple(table for pages in found for table in pages.private_tables),
    )
