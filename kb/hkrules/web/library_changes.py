"""Each change to the library. It is recorded at once, with the job that will build it."""

import shutil
import sqlite3
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hkrules.building import input_files
from hkrules.building.input_files import Candidate
from hkrules.errors import BadInput, HkrulesError, NotFound
from hkrules.link.glossary import load_glossary
from hkrules.store.catalogue import iso_date
from hkrules.store.desk import add_job, now
from hkrules.web.library_holdings import Holding, Version, holding_of, holdings, sharing_files
from hkrules.web.page_request import Visit

ALREADY_HELD = "it is already in the library"
_LONGEST_TITLE = 300
_NOT_WAITING = "this replacement is not waiting for a decision", "此項取代並非等待決定"


class Change:
    """One request's change, in one transaction. A method that returns a path leads there, and not to the library."""

    def __init__(self, visit: Visit, records: sqlite3.Connection, held: list[Holding]) -> None:
        self._visit, self._records, self._held = visit, records, held
        self._desk, self._form, self._say = visit.shelf.desk, visit.form, visit.say

    def add(self) -> str | None:
        """A file with the name of one that is held is proposed as its replacement."""
        edition, files = self._date("date"), self._files()
        uploaded = {(Path(u.name).name, u.sha256, u.edition) for u in self._desk.uploads("held") if not u.reason}
        proposed: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        added = []
        for name, path in files:
            same = Path(name).name, input_files.digest(Candidate(path, False)), edition
            alike = [(h, v) for h in self._held for v in h.versions if v.entry.file == same[0] and not h.restatement]
            namesakes = [(h, v) for h, v in alike if v.file == name] or alike
            if any(map(input_files.is_hidden, name.split("/"))):
                self._keep(name, None, reason=input_files.HIDDEN)
            elif input_files.is_data(path):
                self._keep(name, None, reason=input_files.DATA)
            elif same in uploaded or any((v.sha256, h.edition) == same[1:] for h, v in namesakes):
                self._keep(name, None, reason=ALREADY_HELD)
            elif namesakes:
                holding = max((h for h, _ in namesakes), key=lambda h: (h.edition == edition, h.edition))
                proposed[holding.id, holding.edition].append(self._keep(name, path, state="proposed"))
            else:
                self._keep(name, path, edition=edition)
                added.append(name)
        if added:
            self._build("add", added)
        pages = [self._propose(*name, uploads, edition) for name, uploads in proposed.items()]
        return pages[0] if len(pages) == 1 and len(files) == len(*proposed.values()) else None

    def glossary(self) -> None:
        for name, path in (files := self._files()):
            load_glossary([path])
            self._keep(name, path, kind="glossary")
        self._build("glossary", [name for name, _ in files])

    def replace(self) -> str:
        holding = self._holding()
        uploads = [self._keep(name, path, state="proposed") for name, path in self._files()]
        return self._propose(holding.id, holding.edition, uploads, "")

    def confirm(self) -> None:
        """With a date, the new text is a further edition, and the present one stays in force until then."""
        job = self._desk.job(self._form.get("job", ""), "redline")
        if job.state != "waiting":
            raise BadInput(self._say(*_NOT_WAITING))
        holding = holding_of(self._held, job.asked["document"], job.asked["edition"])
        langs = {int(upload): found for upload, found in job.result["langs"].items()}
        date = self._date("date") or holding.edition
        if date == holding.edition:
            self._take_out([v for v in holding.versions if any(v.entry.lang in found for found in langs.values())])
        elif any((one.id, one.edition) == (holding.id, date) for one in self._held):
            raise BadInput(
                self._say(f"it has an edition of {date}; replace that one", f"已有 {date} 的版本，請取代該版本")
            )
        elif not holding.edition:
            if not "" < (since := self._date("since")) < date:
                why = "give the present text a date before the new one's", "請為現有文本填上早於新文本的生效日期"
                raise BadInput(self._say(*why))
            self._move(holding, since)
        read_as = {version.entry.lang: version.entry.read_as for version in holding.versions}
        for upload, found in langs.items():
            id = read_as.get(found[0], holding.id) if date == holding.edition and len(found) == 1 else holding.id
            self._set(upload, state="held", edition=date, document=id, insisted=1)
        self._records.execute("UPDATE jobs SET state = 'done' WHERE id = ?", [job.id])
        self._build("replace", [holding.entry(self._visit.lang).title])

    def keep_both(self) -> None:
        """What was proposed as a replacement is another document."""
        asked = self._end_proposal()
        for upload in asked["uploads"]:
            self._set(upload, state="held", edition=asked["date"])
        self._build("add", [upload.name for upload in self._desk.uploads() if upload.id in asked["uploads"]])

    def discard(self) -> None:
        for upload in self._end_proposal()["uploads"]:
            self._erase(upload)

    def date(self) -> None:
        holding, date = self._holding(), self._date("date")
        if any((one.id, one.edition) == (holding.id, date) for one in self._held):
            raise BadInput(self._say("it already has an edition with that date", "此文件已有該日期的版本"))
        self._move(holding, date)
        self._build("date", [holding.entry(self._visit.lang).title])

    def rename(self) -> None:
        """A blank title brings back the one that was read."""
        sql = (
            "INSERT INTO titles VALUES (:id, :lang, coalesce(:new, :old), :old)"
            " ON CONFLICT DO UPDATE SET title = coalesce(:new, original)"
        )
        holding = self._holding()
        for entry in (version.entry for version in holding.versions):
            title = " ".join(self._form.get(f"title-{entry.lang}", "").split())[:_LONGEST_TITLE]
            if title != entry.title:
                values = {"id": entry.read_as, "lang": entry.lang, "new": title or None, "old": entry.title}
                self._records.execute(sql, values)
        self._build("rename", [holding.entry(self._visit.lang).title])

    def pair(self) -> None:
        holding = self._holding()
        other = holding_of(self._held, self._form.get("twin", ""), holding.edition)
        versions = [*holding.versions, *other.versions]
        if sorted(version.entry.lang for version in versions) != ["en", "zh"]:
            raise BadInput(self._say("pair one English text with one Chinese text", "請以一份英文本配對一份中文本"))
        twins = [
            [
                version.path if not sharing_files(self._held, one) else one.id
                for one in (holding, other)
                for version in one.versions
            ]
        ]
        self._build("pair", [version.entry.title for version in versions], twins={holding.edition: twins})

    def unpair(self) -> None:
        holding = self._holding()
        twins = {holding.edition: [[path, None] for path in dict.fromkeys(v.path for v in holding.versions)]}
        self._build("unpair", [version.entry.title for version in holding.versions], twins=twins)

    def remove(self) -> None:
        holding = self._holding()
        self._remove([v for v in holding.versions if self._form.get("lang", "") in ("", v.entry.lang)])
        self._build("remove", [holding.entry(self._visit.lang).title])

    def remove_bundled(self) -> None:
        self._remove([version for holding in self._held if holding.restatement for version in holding.versions])
        self._build("remove", [self._say("the bundled restatement", "內置重述本")])

    def withdraw(self) -> None:
        """Remove a glossary, or a file that has not been built."""
        self._set(self._upload_id(), state="removed")
        self._build("remove", [self._upload_name()])

    def restore(self) -> None:
        if aside := self._form.get("aside"):
            found = self._records.execute("DELETE FROM set_aside WHERE id = ? RETURNING path", [aside]).fetchall()
            self._build("restore", [Path(path).name for (path,) in found])
        else:
            self._set(self._upload_id(), state="held", reason="", insisted=1)
            self._build("restore", [self._upload_name()])

    def clear(self) -> None:
        """Delete one removed upload for good or, with none named, all those that were passed over."""
        for upload in self._desk.uploads():
            named = self._form.get("upload")
            if (str(upload.id) == named and upload.state == "removed") if named else upload.reason:
                self._erase(upload.id)

    def retry(self) -> None:
        sql = "UPDATE jobs SET state = 'queued' WHERE id = ? AND state = 'failed'"
        self._records.execute(sql, [self._form.get("job")])

    def _files(self) -> list[tuple[str, Path]]:
        if not self._visit.files:
            raise BadInput(self._say("choose at least one file", "請選擇最少一個檔案"))
        return sorted((file.name, file.path) for file in self._visit.files)

    def _date(self, field: str) -> str:
        return iso_date(typed) if (typed := self._form.get(field, "").strip()) else ""

    def _holding(self) -> Holding:
        return holding_of(self._held, self._form.get("id", ""), self._form.get("edition", ""))

    def _upload_id(self) -> int:
        for upload in self._desk.uploads():
            if str(upload.id) == self._form.get("upload") and upload.state != "proposed":
                return upload.id
        raise NotFound(self._say("that file is no longer in the library", "該檔案已不在文件庫"))

    def _upload_name(self) -> str:
        return str(self._records.execute("SELECT name FROM uploads WHERE id = ?", [self._upload_id()]).fetchone()[0])

    def _keep(self, name: str, path: Path | None, put: Callable[[Path, Path], Any] = shutil.move, **values: Any) -> int:
        sha256 = input_files.digest(Candidate(path, False)) if path else ""
        sql = "INSERT INTO uploads (kind, name, sha256, state, who, added_at) VALUES ('rules', ?, ?, 'held', ?, ?)"
        id = self._records.execute(sql, [name, sha256, self._visit.account, now()]).lastrowid or 0
        if values:
            self._set(id, **values)
        if path:
            target = self._desk.upload_folder(id) / name
            shutil.rmtree(self._desk.upload_folder(id), ignore_errors=True)  # A change that was refused left it.
            target.parent.mkdir(parents=True)
            put(path, target)
        return id

    def _set(self, upload: int, **values: Any) -> None:
        sql = f"UPDATE uploads SET {', '.join(f'{name} = ?' for name in values)} WHERE id = ?"
        self._records.execute(sql, [*values.values(), upload])

    def _erase(self, upload: int) -> None:
        self._records.execute("DELETE FROM uploads WHERE id = ?", [upload])
        shutil.rmtree(self._desk.upload_folder(upload), ignore_errors=True)

    def _remove(self, versions: list[Version]) -> None:
        gone = {version.entry.source_id for version in versions}
        if all(version.entry.source_id in gone for holding in self._held for version in holding.versions):
            raise BadInput(
                self._say("the library cannot be empty; add another document first", "文件庫不可留空，請先加入其他文件")
            )
        self._take_out(versions)

    def _take_out(self, versions: list[Version]) -> None:
        for version in {version.path: version for version in versions}.values():
            if version.upload:
                self._set(version.upload.id, state="removed")
            else:
                values = version.path, version.sha256, version.entry.edition
                self._records.execute("INSERT INTO set_aside (path, sha256, edition) VALUES (?, ?, ?)", values)

    def _move(self, holding: Holding, edition: str) -> None:
        """A file that a command built is copied into the library, as the command would bring back its old date."""
        for version in {version.path: version for version in holding.versions}.values():
            if version.upload:
                self._set(version.upload.id, edition=edition)
                continue
            if input_files.digest(Candidate(Path(version.path), False)) != version.sha256 or not version.sha256:
                en = f"{version.file} has changed or gone since it was built; upload it with the date instead"
                raise BadInput(self._say(en, f"{version.file} 在建立後已有改動或已不存在，請連同日期重新上載"))
            self._keep(version.file, Path(version.path), shutil.copyfile, edition=edition, insisted=1)
            self._take_out([version])

    def _end_proposal(self) -> dict[str, Any]:
        job = self._desk.job(self._form.get("job", ""), "redline")
        if job.state not in ("waiting", "failed"):
            raise BadInput(self._say(*_NOT_WAITING))
        self._records.execute("DELETE FROM jobs WHERE id = ?", [job.id])
        shutil.rmtree(self._desk.job_folder(job.id), ignore_errors=True)
        return job.asked

    def _propose(self, id: str, edition: str, uploads: list[int], date: str) -> str:
        asked = {"document": id, "edition": edition, "uploads": uploads, "date": date}
        return f"/library/replacements/{add_job(self._records, 'redline', self._visit.account, asked)}"

    def _build(self, action: str, names: list[str], **more: Any) -> None:
        add_job(self._records, "build", self._visit.account, {"action": action, "names": names, **more})


_ACTIONS = [name for name in vars(Change) if not name.startswith("_")]


def change(visit: Visit) -> str:
    """Do what the form's `action` names, and return the path of the page to show next."""
    if (action := visit.form.get("action", "add")) not in _ACTIONS:
        raise BadInput(f"action must be one of {', '.join(_ACTIONS)}")
    held = holdings(visit.shelf)
    try:
        with visit.shelf.desk.writing() as records:
            path = getattr(Change(visit, records, held), action)()
    except PermissionError:
        raise HkrulesError(
            visit.say("the knowledge base's folder is read-only", "知識庫所在的資料夾是唯讀的")
        ) from None
    visit.shelf.queue.wake()
    return path or "/library"
