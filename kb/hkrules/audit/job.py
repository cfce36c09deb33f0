"""An audit as it was asked for, handed to the pack that knows how to judge its log."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from hkrules.audit.moments import Order
from hkrules.audit.result import Audit
from hkrules.audit.scratch_database import Progress
from hkrules.errors import BadInput
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import LANGS, Lang
from hkrules.packs.registry import packs
from hkrules.store.database import PathLike


@dataclass(slots=True)
class Job:
    """The arguments of `audit`. `files` holds those that stand beside the log, and `outputs` those to be written."""

    kb: KnowledgeBase
    quotes: Path
    files: dict[str, Path]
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
    quotes: PathLike,
    *,
    sessions: PathLike | None = None,
    requests: PathLike | None = None,
    assigned: PathLike | None = None,
    unusual: PathLike | None = None,
    history: PathLike | None = None,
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
    told the name of each stage and the share of it that is done, from another thread. Bad input raises `HkrulesError`.
    """
    if lang not in LANGS or source not in (None, *LANGS):
        raise BadInput(f"a language is en or zh, not {source if lang in LANGS else lang!r}")
    auditors = [pack for pack in packs().values() if pack.audited_topics()]
    if not auditors:
        raise BadInput("an audit needs a pack that knows the market's quotes, and none is in use; see HKRULES_PACKS")
    job = Job(
        kb,
        Path(quotes).expanduser(),
        _paths(sessions=sessions, requests=requests, assigned=assigned, unusual=unusual, history=history),
        _paths(out=out, unjudged=unjudged, results=results, report=report),
        dict(columns or {}),
        dict(constants or {}),
        *(topic, timezone, dates, encoding, lang, source, progress),
    )
    return next((pack for pack in auditors if topic in pack.audited_topics()), auditors[0]).audit(job)


def _paths(**given: PathLike | None) -> dict[str, Path]:
    return {option: Path(path).expanduser() for option, path in given.items() if path}
