"""Read the English and the Chinese that someone wants compared, whatever the files are called."""

from collections.abc import Callable, Sequence
from pathlib import Path

from hkrules.building.pipeline import read_documents
from hkrules.errors import BadInput
from hkrules.link import link
from hkrules.model import LANGS
from hkrules.model.text import Document

_LANGUAGES = {"en": "English", "zh": "Chinese"}


def read_twins(paths: Sequence[Path], notify: Callable[[str], None] | None = None) -> list[Document]:
    """The documents in some files or folders, with each English one and its Chinese twin under one id.

    Two paths that hold only one language are an error. So is a single file that does.
    """
    messages: list[str] = []
    documents = read_documents(paths, messages.append)
    langs = {document.lang for document in documents}
    if len(langs) == 1 and (len(paths) == 2 or (len(paths) == 1 and not paths[0].is_dir())):
        names = " and ".join(map(str, paths)) + (" are both" if len(paths) == 2 else " is only")
        raise BadInput(f"{names} in {_LANGUAGES[langs.pop()]}; name an English text and a Chinese one")
    if notify:
        for message in messages:
            notify(message)
    if len(paths) == 2:
        _pair_leftovers(documents, in_order=not any(path.is_dir() for path in paths))
    return documents


def _pair_leftovers(documents: list[Document], in_order: bool) -> None:
    """Ids come from file names, so twins that are named differently have not met yet."""
    ids = {lang: {document.id for document in documents if document.lang == lang} for lang in LANGS}
    en, zh = ([d for d in documents if d.lang == lang and d.id not in ids["en"] & ids["zh"]] for lang in LANGS)
    if en and len(en) == len(zh) and (in_order or len(documents) == 2):
        for english, chinese in zip(en, zh, strict=True):
            chinese.id = english.id
        link(documents)
