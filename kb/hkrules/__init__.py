"""hkrules: a bilingual rules knowledge base and query assistant.

The names here are imported when first used, so that answering a question never loads what only a build needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from hkrules.errors import BadInput, HkrulesError, NotFound, UnreadableFile
from hkrules.released_names import keep_importable

if TYPE_CHECKING:
    from hkrules.building import build
    from hkrules.knowledge_base import KnowledgeBase

__all__ = ["BadInput", "HkrulesError", "KnowledgeBase", "NotFound", "UnreadableFile", "build"]

_HOMES = {"KnowledgeBase": "hkrules.knowledge_base", "build": "hkrules.building"}

keep_importable()


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hkrules' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
