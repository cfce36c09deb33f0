"""What the commands that look something up have in common."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from hkrules.cli.options import as_of_option, db_option, json_option, lang_option, source_option
from hkrules.knowledge_base import KnowledgeBase


def lookup(command: Callable[..., None]) -> Callable[..., None]:
    """Add the shared options, and call the command with the open knowledge base in place of `db` and `as_of`."""

    @wraps(command)
    def opened(db: Path | None, as_of: str | None, **others: Any) -> None:
        with KnowledgeBase(db, as_of) as kb:
            command(kb, **others)

    return db_option(as_of_option(json_option(lang_option(source_option(opened)))))
