"""/audits: upload a log, match its columns, watch it run, and read the report."""

import shutil
from pathlib import Path
from typing import Any

from datasette import Response
from datasette.utils.asgi import AsgiFileDownload

from hkrules.errors import BadInput, NotFound
from hkrules.evaluate import TOPICS
from hkrules.packs.registry import packs
from hkrules.store.catalogue import iso_date
from hkrules.store.desk import Job, add_job
from hkrules.web.declarations import Link, Pages, Route, Uploads
from hkrules.web.jobs import AUDIT_OUTPUTS
from hkrules.web.page_request import Visit
from hkrules.web.rendering import html, page

_LOGS = Uploads(20 << 30, kept=True)
KINDS = {
    "quotes": ("Log of quotes", "報價記錄"),
    "sessions": ("Trading sessions", "交易時段"),
    "requests": ("Quote requests", "報價要求"),
    "assigned": ("Series assigned for continuous quotes", "獲編配持續報價的系列"),
    "unusual": ("Unusual Market Conditions", "異常市況"),
    "history": ("Earlier months", "過往月份"),
}


def audits(visit: Visit, error: str = "") -> Response:
    context: dict[str, Any] = {
        "jobs": visit.shelf.desk.jobs("kind = 'audit'"),
        "kinds": KINDS,
        "limit": _LOGS.most_bytes,
    }
    return page(visit, "audits.html", status=400 if error else 200, error=error, sample=bool(_sample()), **context)


def _sample() -> Path | None:
    return next(filter(None, (pack.audit_sample() for pack in packs().values())), None)


def start(visit: Visit) -> Response:
    desk, sample = visit.shelf.desk, "sample" in visit.form and _sample()
    files = [(file.field, file.name, file.path) for file in visit.files if file.field in KINDS]
    if sample:
        files = [(kind, f"{kind}.csv", sample / f"{kind}.csv") for kind in KINDS]
    names = {kind: own for kind in KINDS if (own := [name for field, name, _ in files if field == kind])}
    if "quotes" not in names:
        return audits(visit, visit.say("choose a log of quotes", "請選擇報價記錄"))
    if any(len(own) > len({name.casefold() for name in own}) for own in names.values()):
        return audits(visit, visit.say("two files have one name; rename one", "有兩個檔案同名，請更改其中一個"))
    with desk.writing() as records:
        id = add_job(records, "audit", visit.account, {"files": names})
        shutil.rmtree(desk.job_folder(id), ignore_errors=True)  # An upload that failed left it.
        for kind, name, path in files:
            target = desk.job_folder(id) / kind / name
            target.parent.mkdir(parents=True, exist_ok=True)
            (shutil.copyfile if sample else shutil.move)(path, target)
    visit.shelf.queue.wake()
    return Response.redirect(visit.url(f"/audits/{id}"), 303)


def _job(visit: Visit) -> Job:
    return visit.shelf.desk.job(visit.path_args["id"], "audit")


def audit(visit: Visit, error: str = "") -> Response:
    job, desk = _job(visit), visit.shelf.desk
    # A firm's headers seldom change, so a new audit starts from the matches of the last that ran.
    earlier = [one.asked["options"]["columns"] for one in desk.jobs("kind = 'audit' AND state = 'done'")]
    options = _options(visit, job, checked=False) if error else job.asked.get("options", {})
    matched = options.get("columns", earlier[0] if earlier else {})
    topics = [TOPICS[name] for pack in packs().values() for name in pack.audited_topics()]
    return page(
        visit,
        "audit.html",
        status=400 if error else 200,
        restated=job.result.get("summary", {}).get("restatement"),
        error=error or job.error,
        job=job,
        kinds=KINDS,
        options=options,
        chosen={header: column for column, header in matched.items()},
        labels={name: one.label.render(visit.lang) for topic in topics for name, one in topic.inputs.items()},
        topics=topics,
        outputs=[name for name in AUDIT_OUTPUTS.values() if (desk.job_folder(job.id) / name).is_file()],
    )


def _options(visit: Visit, job: Job, checked: bool = True) -> dict[str, Any]:
    """The form, as the arguments of `hkrules.audit.audit`."""
    form = {name: value.strip() for name, value in visit.form.items()}
    columns: dict[str, str] = {}
    for kind, headers in job.result.get("headers", {}).items():
        for place, (header, found) in enumerate(headers.items()):
            column = form.get(f"{kind}-{place}")
            if column and column != found and columns.setdefault(column, header) != header and checked:
                both = f"“{columns[column]}”", f"“{header}”"
                en = f"{' and '.join(both)} are both matched to {column}; one header must serve for it in every file"
                raise BadInput(visit.say(en, f"{'及'.join(both)}同時配對至 {column}；所有檔案須以同一標題表示此欄"))
    settings = {name: form[name] for name in ("topic", "timezone", "dates", "encoding", "as_of") if form.get(name)}
    if checked and "as_of" in settings:
        iso_date(settings["as_of"])
    if checked and settings.get("dates") not in (None, "dmy", "mdy"):
        raise BadInput("dates must be dmy or mdy")
    constants = {name.removeprefix("set-"): value for name, value in form.items() if name.startswith("set-") and value}
    return {"columns": columns, "constants": constants, "lang": visit.lang, **settings}


def run(visit: Visit) -> Response:
    """Run it, or delete it with its logs. An audit that has its report is a record, and is not run again."""
    job, desk = _job(visit), visit.shelf.desk
    if visit.form.get("action") == "delete" and job.state != "running":
        desk.write("DELETE FROM jobs WHERE id = ?", job.id)
        shutil.rmtree(desk.job_folder(job.id), ignore_errors=True)
        return Response.redirect(visit.url("/audits"), 303)
    if visit.form.get("action") == "again" and job.state == "done":
        with desk.writing() as records:
            id = add_job(records, "audit", visit.account, {"files": job.asked["files"]})
            for kind in job.asked["files"]:
                shutil.copytree(desk.job_folder(job.id) / kind, desk.job_folder(id) / kind, copy_function=_share)
        job = desk.job(id)
    elif job.state in ("waiting", "failed"):
        try:
            asked = job.asked | {"options": _options(visit, job)} if job.result else job.asked
        except BadInput as error:
            return audit(visit, str(error))
        desk.update_job(job.id, state="queued", asked=asked, error="")
    visit.shelf.queue.wake()
    return Response.redirect(visit.url(f"/audits/{job.id}"), 303)


def _share(source: str, target: str) -> None:
    """A log may be gigabytes, and is never changed."""
    try:
        Path(target).hardlink_to(source)
    except OSError:
        shutil.copyfile(source, target)


def output(visit: Visit) -> Response:
    job, name = _job(visit), visit.path_args["name"]
    path = visit.shelf.desk.job_folder(job.id) / name
    if job.state != "done" or name not in AUDIT_OUTPUTS.values() or not path.is_file():
        raise NotFound(visit.say("this audit has no such file", "此審核沒有該檔案"))
    if path.suffix == ".html" and "download" not in visit.args:
        return html(path.read_text(encoding="utf-8"))
    return AsgiFileDownload(path, f"audit-{job.id}-{name}")


PAGES = Pages(
    routes=(
        Route("/audits", audits, start, private=True, uploads=_LOGS),
        Route("/audits/{id}/{name}", output, private=True),
        Route("/audits/{id}", audit, run, private=True),
    ),
    links=(Link("/audits", "Audits", "審核"),),
)
