"""An audit as it was asked for, handed to the pack that knows how to judge its log."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from hkrules.audit.moments import Order
from hkrules.audit.result import Audit
from hkrules.audit.scratch_database import Progress
from hkrules.errors import BadInput
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import LANGS, Lang
from hkrules.packs.registry import Pack, packs
from hkrules.store.database import PathLike

Paths = PathLike | Sequence[PathLike]
"""A file, a folder or a pattern such as `logs/2027-03-*.csv`, or a list of these."""


@dataclass(slots=True)
class Job:
    """The arguments of `audit`. `files` holds those that stand beside the log, and `outputs` those to be written."""

    kb: KnowledgeBase
    quotes: list[Path]
    files: dict[str, list[Path]]
    outputs: dict[str, Path]
    columns: dict[str, str]
    constants: dict[str, str]
    topic: str | None
    timezone: str | None
    dates: Order | None
    encoding: str | None
    lang: Lang
    source: Lang | None
    progress: Progress | None


def audit(
    kb: KnowledgeBase,
    quotes: Paths,
    *,
    sessions: Paths | None = None,
    requests: Paths | None = None,
    assigned: Paths | None = None,
    unusual: Paths | None = None,
    history: Paths | None = None,
    out: PathLike | None = None,
    unjudged: PathLike | None = None,
    results: PathLike | None = None,
    report: PathLike | None = None,
    columns: Mapping[str, str] | None = None,
    constants: Mapping[str, str] | None = None,
    topic: str | None = None,
    timezone: str | None = None,
    dates: Order | None = None,
    encoding: str | None = None,
    lang: Lang = "en",
    source: Lang | None = None,
    progress: Progress | None = None,
) -> Audit:
    """Judge every quote in a log and, given `sessions`, each class's month.

    The arguments are the options of `hkrules audit`: `columns` is `--map`, and `constants` is `--set`. `progress` is
    told the name of each stage and the share of it that is done, perhaps from another thread. Bad input raises
    `HkrulesError`.
    """
    if lang not in LANGS or source not in (None, *LANGS):
        raise BadInput(f"a language is en or zh, not {source if lang in LANGS else lang!r}")
    beside = {"sessions": sessions, "requests": requests, "assigned": assigned, "unusual": unusual, "history": history}
    outputs = {"out": out, "unjudged": unjudged, "results": results, "report": report}
    job = Job(
        kb,
        listed_paths(quotes),
        {option: listed_paths(paths) for option, paths in beside.items() if paths},
        {option: Path(path).expanduser() for option, path in outputs.items() if path},
        dict(columns or {}),
        dict(constants or {}),
        *(topic, timezone, dates, encoding, lang, source, progress),
    )
    return auditor(topic).audit(job)


def auditor(topic: str | None = None) -> Pack:
    auditors = [pack for pack in packs().values() if pack.audited_topics()]
    if not auditors:
        raise BadInput("an audit needs a pack that knows the market's quotes, and none is in use; see HKRULES_PACKS")
    return next((pack for pack in auditors if topic in pack.audited_topics()), auditors[0])


def listed_paths(paths: Paths) -> list[Path]:
    if not paths:
        raise BadInput("give a file of quotes, a folder or a pattern")
    return [Path(path).expanduser() for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
