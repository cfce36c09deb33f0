"""The work that the site hands to another process. Nothing here imports Datasette, so that process starts quickly."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hkrules.errors import BadInput
from hkrules.knowledge_base import KnowledgeBase
from hkrules.model import LANGS, Lang
from hkrules.store.desk import Desk, Job

if TYPE_CHECKING:
    from hkrules.model.text import Document

Watch = Callable[[str, float], None]
Outcome = tuple[str, dict[str, Any]]
"""A job's next state, and its result."""

AUDIT_OUTPUTS = {"report": "report.html", "out": "breaches.csv", "unjudged": "unjudged.csv"}
_SECONDS_BETWEEN_REPORTS = 0.5


def do_job(db: Path, id: int) -> None:
    desk, told = Desk(db), 0.0

    def watch(stage: str, share: float) -> None:
        nonlocal told
        if time.monotonic() - told > _SECONDS_BETWEEN_REPORTS:
            told = time.monotonic()
            desk.update_job(id, stage=stage, share=min(share, 1))

    job = desk.job(id)
    state, result = {"build": _build, "redline": _redline, "audit": _audit}[job.kind](desk, job, watch)
    desk.update_job(id, state=state, result=result)


def _build(desk: Desk, job: Job, watch: Watch) -> Outcome:
    from hkrules.building.pipeline import build_library

    return "done", {"notes": build_library(desk.db, job.asked.get("twins", {}), watch)}


def _redline(desk: Desk, job: Job, watch: Watch) -> Outcome:
    """Read the proposed files, find which of the document's languages each replaces, and write the redline."""
    from hkrules.building.pipeline import read_documents
    from hkrules.diff import diff
    from hkrules.export.redline import redline_html
    from hkrules.store import catalogue
    from hkrules.store.database import Reader
    from hkrules.store.loader import load_document, load_source

    watch("Reading", 0)
    reader, name = Reader(desk.db), (job.asked["document"], job.asked["edition"])
    held = [entry for entry in catalogue.entries(reader) if (entry.id, entry.edition) == name]
    uploads = [upload for upload in desk.uploads() if upload.id in job.asked["uploads"]]
    after: list[Document] = []
    langs = {}
    for upload in uploads:
        documents = read_documents(desk.path_of(upload))
        if len({document.id for document in documents}) == 1:
            for document in documents:
                document.id = name[0]
        langs[str(upload.id)] = [document.lang for document in documents if document.id == name[0]]
        if not langs[str(upload.id)]:
            raise BadInput(f"{upload.name} holds several documents, and none of them is {name[0]}")
        after += documents
    new = [lang for found in langs.values() for lang in found]
    if len(new) > len(set(new)):
        raise BadInput("two of the new files are in one language; give one English text, one Chinese text, or both")
    if not (old := [entry for entry in held if entry.lang in new]):
        raise BadInput(f"{name[0]} has no text in the language of the new file; add it as another document")
    changes = diff([load_document(reader, entry, load_source(reader, entry.source_id)) for entry in old], after)
    names = ", ".join(entry.file for entry in old), ", ".join(upload.name for upload in uploads)
    desk.job_folder(job.id).mkdir(parents=True, exist_ok=True)
    for lang in LANGS:
        page = redline_html(changes, *names, lang)
        (desk.job_folder(job.id) / f"redline.{lang}.html").write_bytes(page.encode(errors="replace"))
    return "waiting", {"langs": langs}


def _audit(desk: Desk, job: Job, watch: Watch) -> Outcome:
    """First list the headers, for a person to match; then, once that is done, run."""
    from hkrules.audit import audit, match_columns
    from hkrules.audit.job import auditor

    os.chdir(desk.job_folder(job.id))  # So that no report or error shows where the server keeps its files.
    files = {kind: [Path(kind, name) for name in names] for kind, names in job.asked["files"].items()}
    if len(files["quotes"]) > 1:
        files["quotes"] = [Path("quotes")]
    if "options" not in job.asked:
        watch("read", 0)
        headers = {
            kind: {one.text: one.column for file in match_columns(paths, kind=kind) for one in file.headers}
            for kind, paths in files.items()
        }
        known = {kind: list(dict.fromkeys(auditor().audit_columns()[kind])) for kind in files}
        return "waiting", {"headers": headers, "known": known}
    options: dict[str, Any] = {**files, **AUDIT_OUTPUTS, **job.asked["options"]}
    with KnowledgeBase(desk.db, options.pop("as_of", None)) as kb:
        result = audit(kb, progress=watch, **options)
    told = ("quotes", "passed", "breaches", "exempt", "unjudged", "inconclusive", "found_fault", "restatement")
    return "done", job.result | {"summary": {name: getattr(result, name) for name in told}}


def comparison(first: Path, second: Path, db: Path, lang: Lang) -> str:
    """The side-by-side report on two files that are not kept."""
    from hkrules.building.twin_files import read_twins
    from hkrules.compare import compare_all
    from hkrules.export.report import report_html
    from hkrules.review import reviewed

    documents = read_twins([first, second])
    with KnowledgeBase(db) as kb:
        found = compare_all(documents, kb.glossary().learn(documents))
    return report_html(documents, reviewed("compare", found, documents, db), lang)


def redline(old: Path, new: Path, db: Path, lang: Lang) -> str:
    """The redline of two files that are not kept."""
    from hkrules.building.pipeline import read_documents
    from hkrules.diff import diff
    from hkrules.export.redline import redline_html

    before, after = read_documents(old), read_documents(new)
    if {d.lang for d in before}.isdisjoint(d.lang for d in after):
        raise BadInput(f"{old.name} and {new.name} are in different languages; check them as a translation instead")
    return redline_html(diff(before, after), old.name, new.name, lang)
