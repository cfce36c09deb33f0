"""The site as a Datasette instance: the plugin, the templates, the knowledge base and any audit results."""

import asyncio
import os
import secrets
import sqlite3
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

from datasette import Request
from datasette.app import Datasette
from datasette.database import Database
from datasette.plugins import pm

from hkrules.errors import BadInput
from hkrules.resources import data_path
from hkrules.store.database import address, identity, readable
from hkrules.store.row_reuse import STEPS
from hkrules.web import plugin
from hkrules.web.current_build import Shelf
from hkrules.web.page_request import Visit
from hkrules.web.privacy import AUDIT_DATABASE, SEES_PRIVATE, authorizer
from hkrules.web.rendering import frame

_SETTINGS = {"sql_time_limit_ms": 5000, "default_cache_ttl": 0, "truncate_cells_html": 600, "suggest_facets": False}
_FACETS = {
    "obligations_register": ["actor", "modality", "document"],
    "obligations": ["actor", "modality", "document"],
    "thresholds": ["comparator", "unit", "document"],
    "cross_references": ["status", "relation", "document"],
    "findings": ["severity", "kind", "document"],
    "repairs": ["kind", "document"],
}


class _Replaceable(Database):  # type: ignore[misc]
    """A read-only file that may be renamed over. Datasette's own connections would go on reading the old one."""

    def __init__(self, site: "Site", path: Path) -> None:
        super().__init__(site, str(path))
        self._held = threading.local()

    def connect(self, write: bool = False) -> sqlite3.Connection:
        return _read_only(Path(self.path))

    async def execute_fn(self, fn: Callable[[sqlite3.Connection], Any]) -> Any:
        sees_private = SEES_PRIVATE.get()

        def in_thread() -> Any:
            held, file = self._held, identity(Path(self.path))
            if not hasattr(held, "file") or (file and held.file != file):
                held.connections, held.file = {True: self.connect(), False: self.connect()}, file
                for connection in held.connections.values():
                    self.ds._prepare_connection(connection, self.name)
                held.connections[False].set_authorizer(authorizer(self.name))
            try:
                return fn(held.connections[sees_private])
            except sqlite3.DatabaseError as error:
                if getattr(error, "sqlite_errorname", "") == "SQLITE_AUTH":  # Datasette explains only this class.
                    raise sqlite3.OperationalError(f"{error}; sign in first") from None
                raise

        return await asyncio.get_running_loop().run_in_executor(self.ds.executor, in_thread)


def _read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(address(path.absolute(), "ro"), uri=True, check_same_thread=False)


class Site(Datasette):  # type: ignore[misc]
    """`on_sign_in` is called when the sign-in link has been used, and `sign_in_path` is then a new one."""

    def __init__(self, db: Path, audit: Path | None = None, on_sign_in: Callable[[], None] = lambda: None) -> None:
        self.shelf, self._on_sign_in = Shelf(db, has_audit=bool(audit)), on_sign_in
        if not pm.is_registered(plugin):
            pm.register(plugin, "hkrules")
        tables = {name: {"facets": facets} for name, facets in _FACETS.items()}
        hidden = {name: {"hidden": True} for name in ("search_index", STEPS)}
        super().__init__(
            metadata={"databases": {plugin.DATABASE: {"tables": tables | hidden}}},
            template_dir=str(data_path("site", "templates")),
            static_mounts=[("static", str(data_path("site", "static")))],
            settings=_SETTINGS,
            secret=os.environ.get("DATASETTE_SECRET"),
        )
        self.remove_database("_memory")
        self.add_database(_Replaceable(self, readable(db)), plugin.DATABASE)
        if audit:
            check_audit(audit)
            self.add_database(_Replaceable(self, audit), AUDIT_DATABASE)
        # Datasette renders some error pages with no request, and so without the plugin's variables.
        self.jinja_env.globals |= frame(Visit(self.shelf, Request.fake("/"), own=False), False)

    def plugin_config(self, plugin_name: str, *place: Any, **more: Any) -> Any:
        """The accounts reach their plugin here, and not through the metadata, which anyone may read."""
        if plugin_name != "datasette-auth-passwords":
            return super().plugin_config(plugin_name, *place, **more)
        accounts = self.shelf.accounts.values()
        hashes = {f"{account.username}_password_hash": account.password_hash for account in accounts}
        return {**hashes, "actors": {account.username: account.actor for account in accounts}}

    @property
    def sign_in_path(self) -> str:
        return f"/-/auth-token?token={self._token}"

    @property
    def _root_token(self) -> str:
        return self._token

    @_root_token.setter
    def _root_token(self, token: str | None) -> None:
        """Datasette clears its token once it is used. A new one lets the next colleague in without a restart."""
        self._token: str = token or secrets.token_hex(32)
        if not token:
            self._on_sign_in()


def check_audit(path: Path) -> None:
    try:
        with closing(_read_only(path)) as connection:
            tables = connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]
    except sqlite3.DatabaseError:
        tables = 0
    if not tables:
        raise BadInput(f"{path} is not a SQLite file of audit results; see `hkrules audit --help`")
