"""Read the English and the Chinese that someone wants compared, whatever the files are called."""

from collections.abc import Callable, Sequence
from pathlib import Path

from hkrules.building.outcome import PassedOver
from hkrules.building.pipeline import read_inputs
from hkrules.building.twin_ids import Twins
from hkrules.errors import BadInput
from hkrules.link import link
from hkrules.messages.bilingual import LANGUAGES
from hkrules.model import LANGS
from hkrules.model.text import Document


def read_twins(
    paths: Sequence[Path], notify: Callable[[str], None] | None = None, *, twins: Twins = ()
) -> list[Document]:
    """The documents in some files or folders, with each English one and its Chinese twin under one id.

    Two paths that hold only one language are an error. So is a single file that does.
    """
    return read_for_comparing(paths, notify, twins)[0]


def read_for_comparing(
    paths: Sequence[Path], notify: Callable[[str], None] | None, twins: Twins
) -> tuple[list[Document], list[PassedOver]]:
    """As `read_twins`, with the files that might have been rulebooks but gave none."""
    reading = read_inputs(paths, twins)
    documents = reading.documents()
    langs = {document.lang for document in documents}
    if len(langs) == 1 and (len(paths) == 2 or (len(paths) == 1 and not paths[0].is_dir())):
        names = " and ".join(map(str, paths)) + (" are both" if len(paths) == 2 else " is only")
        raise BadInput(f"{names} in {LANGUAGES[langs.pop()].en}; name an English text and a Chinese one")
    if notify:
        for message in reading.messages():
            notify(message)
    if len(paths) == 2 and not twins:
        _pair_leftovers(documents, in_order=not any(path.is_dir() for path in paths))
    link(documents)
    return documents, [PassedOver(f.path, f.reason) for f in reading.files if f.sha256 and not f.documents]


def _pair_leftovers(documents: list[Document], in_order: bool) -> None:
    """To name two files, or two folders of one document each, is to say that they are twins."""
    ids = {lang: {document.id for document in documents if document.lang == lang} for lang in LANGS}
    en, zh = ([d for d in documents if d.lang == lang and d.id not in ids["en"] & ids["zh"]] for lang in LANGS)
    if en and len(en) == len(zh) and (in_order or len(documents) == 2):
        for english, chinese in zip(en, zh, strict=True):
            chinese.id = english.id
