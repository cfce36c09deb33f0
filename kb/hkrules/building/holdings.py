"""What was done in the site's library, as every build honours it: uploads, removals, titles and glossaries."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from hkrules.building import input_files
from hkrules.building.input_files import Candidate, Paths
from hkrules.store.catalogue import InputFile
from hkrules.store.desk import Desk
from hkrules.store.previous import Previous

if TYPE_CHECKING:
    from hkrules.link.glossary import Glossary

SET_ASIDE = "it was removed or replaced in the site's library; name it outright to read it anyway"
SUPERSEDED = "the text that it restates has been uploaded"


class Holdings:
    def __init__(self, db: Path) -> None:
        self._desk = desk = Desk(db)
        self._uploads = {desk.path_of(upload): upload for upload in desk.uploads("held", "rules") if not upload.reason}
        self._set_aside = set(desk.rows("SELECT path, sha256, edition FROM set_aside"))
        self._titles = {(id, lang): title for id, lang, title in desk.rows("SELECT document, lang, title FROM titles")}

    def editions(self) -> set[str]:
        return {upload.edition for upload in self._uploads.values()}

    def candidates(self, edition: str, given: list[Candidate]) -> list[Candidate]:
        """Those given, less any that were removed and have not changed since; and then the uploads."""
        removed = {path for path, _, date in self._set_aside if date == edition}

        def screened(one: Candidate) -> Candidate:
            path = input_files.printable(os.path.abspath(one.path))
            if path in removed and (path, input_files.digest(one), edition) in self._set_aside:
                return one if one.named and one.path.parent != input_files.bundled() else one._replace(reason=SET_ASIDE)
            return one

        uploads = [Candidate(path, named=False) for path, upload in self._uploads.items() if upload.edition == edition]
        return [*(screened(one) for one in given if one.path not in self._uploads), *uploads]

    def kept(self, edition: str, previous: Previous) -> tuple[list[InputFile], list[Candidate]]:
        """The files that a command built, as they were stored; and those of them that must be opened again."""
        stored, again = [], []
        for file in previous.files(edition, lambda path: not self._is_upload(path)):
            if (file.path, file.sha256, edition) in self._set_aside:
                stored.append(InputFile(file.path, reason=SET_ASIDE))
            elif file.reason in (SET_ASIDE, SUPERSEDED):
                again.append(Candidate(Path(file.path), named=False))
            else:
                for document in file.documents:
                    document.id = file.read_as.get(document.id, document.id)
                stored.append(InputFile(file.path, file.sha256, file.documents, file.reason))
        return stored, again

    def _is_upload(self, path: str) -> bool:
        """Wherever the knowledge base stood when it was built, so long as its folder has come with it."""
        found = any(parent.name == "library" and parent.parent.suffix == ".desk" for parent in Path(path).parents)
        return found and self._desk.folder.is_dir()

    def insists_on(self, path: Path) -> bool:
        return path in self._uploads and bool(self._uploads[path].insisted)

    def apply(self, files: list[InputFile]) -> None:
        """Give documents the ids and titles that were chosen, and let an uploaded text put out its restatement."""
        uploaded = set()
        for file in files:
            upload, alone = self._uploads.get(Path(file.path)), len({d.id for d in file.documents}) == 1
            for document in file.documents:
                if upload and upload.document and alone:
                    document.id = upload.document
                if upload and not document.restatement:
                    uploaded.add(document.id)
                document.title = self._titles.get((document.id, document.lang), document.title)
        for file in files:
            if file.documents and all(d.restatement and d.id in uploaded for d in file.documents):
                file.documents, file.reason = [], SUPERSEDED

    def note(self, file: InputFile) -> None:
        """Record why an upload gave nothing, so that later builds do not open it again."""
        if not file.documents and (upload := self._uploads.get(Path(file.path))):
            self._desk.write("UPDATE uploads SET reason = ? WHERE id = ?", file.reason, upload.id)

    def glossary(self, paths: Paths, previous: Previous) -> "Glossary":
        """The bundled terms, with the uploaded ones and the user's: those named now, or else those already held."""
        from hkrules.link.glossary import Glossary, load_glossary

        def files(state: str) -> list[Path]:
            return [path for one in self._desk.uploads(state, "glossary") if (path := self._desk.path_of(one)).exists()]

        glossary = load_glossary([*input_files.as_list(paths), *files("held")])
        if paths is not None or os.environ.get("HKRULES_GLOSSARY", "").strip():
            return glossary
        uploaded = [entry for entry in glossary.entries if entry.origin == "user"]
        removed = {(e.en, e.zh) for e in load_glossary(files("removed")).entries if e.origin == "user"}
        taken = {entry.en.casefold() for entry in uploaded}
        own = [e for e in previous.own_terms() if (e.en, e.zh) not in removed and e.en.casefold() not in taken]
        replaced = {entry.en.casefold() for entry in own}
        return Glossary([*own, *(entry for entry in glossary.entries if entry.en.casefold() not in replaced)])
