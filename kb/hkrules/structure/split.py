"""Cuts a source into documents, and gives each its id, title and language."""

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cache
from pathlib import PurePath

from hkrules.errors import UnreadableFile
from hkrules.model import Lang
from hkrules.model.text import Document, Source
from hkrules.read.blocks import read_blocks
from hkrules.read.cues import may_be_title
from hkrules.read.folding import detect_language, fold, fold_width
from hkrules.read.lines import Block
from hkrules.structure.depth import TooDeep
from hkrules.structure.known import KnownDocument, known_documents, other_titles, restatement_notices
from hkrules.structure.notes import hang_notes
from hkrules.structure.titles import take_title, title_from_text, title_of
from hkrules.structure.tree import build_tree

_LANGUAGE_SUFFIX = re.compile(
    r"[._ -]+\(?(?:en|eng|english|zh|zho|chi|chinese|tc|sc|cht|chs|中文|英文)"
    r"(?:[_-](?:han[st]|hk|tw|cn|gb|us|uk))*\)?$",
    re.IGNORECASE,
)
_EXTENSION = re.compile(r"\.(?:txt|text|md|markdown|pdf|docx?|rtf|odt|x?html?|xml)$", re.IGNORECASE)
_NOT_A_LETTER = re.compile(r"[\W_]+")
_REMARK = re.compile(r" ?\([^()]*\)$")
_BRACKETS = re.compile(r"\([^()]*\)")
_MOST_TITLE_LINES = 6
_LONGEST_TITLE = 250
_LONGEST_CHINESE_TITLE = 70
_LONGEST_COVER_NOTE = 3


@dataclass(slots=True)
class _Piece:
    """The blocks of one document."""

    known: KnownDocument | None = None
    title: list[Block] = field(default_factory=list)
    body: list[Block] = field(default_factory=list)
    restatement: bool = False

    def language(self) -> Lang:
        return detect_language("\n".join(block.words.text for block in self.body or self.title))


def split_documents(source: Source) -> list[Document]:
    blocks, repairs = read_blocks(source.text)
    pieces = _pieces(blocks)
    del blocks  # `build_tree` frees each block once it is a clause
    if not pieces:
        raise UnreadableFile(f"{source.name} holds no text")
    starts = [min(block.start for block in piece.title[:1] + piece.body[:1]) for piece in pieces]
    documents: list[Document] = []
    taken: dict[tuple[str, Lang], int] = {}
    for piece in pieces:
        lang = piece.language()
        name = piece.known.id if piece.known else _id_from_name(source.name)
        taken[name, lang] = count = taken.get((name, lang), 0) + 1
        title = title_of(piece.title, lang) or (
            piece.known.title[lang] if piece.known else title_from_text(piece.body, lang) or name
        )
        document = Document(
            name if count == 1 else f"{name}-{count}", lang, title, source, restatement=piece.restatement
        )
        notes = [note for block in piece.title + piece.body for note in block.notes]
        try:
            document.clauses = hang_notes(build_tree(piece.body, document.repairs), notes)
        except TooDeep as error:
            raise UnreadableFile(f"{source.name}: {error}") from None
        documents.append(document)
    for repair in repairs:
        documents[max(bisect_right(starts, repair.span[0]) - 1, 0)].repairs.append(repair)
    for document in documents:
        document.repairs.sort(key=lambda repair: repair.span)
    return documents


def _pieces(blocks: list[Block]) -> list[_Piece]:
    pieces = [_Piece(_by_opening(blocks))]
    index = 0
    while index < len(blocks):
        block, current = blocks[index], pieces[-1]
        length = 1
        if len(block.words.text) > _LONGEST_TITLE or block.alone or (block.marker and block.marker.form != "part"):
            current.body.append(block)
        elif _NOT_A_LETTER.sub("", block.words.text).casefold() in _notices():
            pieces.append(_Piece(restatement=True))
        elif found := _known_title(blocks, index):
            known, length = found
            _start_known(pieces, known, blocks[index : index + length])
        elif current.known and current.body and _is_other_title(block):
            pieces.append(_Piece(body=[block]))
        else:
            current.body.append(block)
        index += length
    return [_confirmed(piece) for piece in pieces if piece.title or piece.body]


def _start_known(pieces: list[_Piece], known: KnownDocument, title: list[Block]) -> None:
    current = pieces[-1]
    languages = {detect_language(block.words.text) for block in current.title[:1] + title[:1]}
    if (
        current.known is known
        and current.title
        and len(languages) == 1
        and all(block.marker is None for block in title)
    ):
        current.body += title  # a running head, or the title again over a later chapter
    elif not current.title and (not current.body or (len(pieces) == 1 and _is_cover_note(current.body))):
        current.known, current.title = known, title
    else:
        pieces.append(_Piece(known, title))


def _is_cover_note(blocks: list[Block]) -> bool:
    return len(blocks) <= _LONGEST_COVER_NOTE and not any(block.marker or block.table for block in blocks)


def _confirmed(piece: _Piece) -> _Piece:
    """Check a known title against the text under it, and find the title of a document that is not known."""
    if piece.known:
        text = fold(" ".join(block.words.text for block in piece.body[:500])).casefold()
        if not all(fold(word) in text for word in piece.known.must_mention[piece.language()]):
            piece.known = None
    if not piece.known and not piece.title and len(piece.body) > 1:
        piece.title = take_title(piece.body)
    return piece


def _key(text: str) -> str:
    """Words as they are compared with a known title."""
    return _NOT_A_LETTER.sub("", fold(text)).casefold()


@cache
def _notices() -> set[str]:
    return {_NOT_A_LETTER.sub("", notice).casefold() for notice in restatement_notices()}


@cache
def _headings(chinese: bool) -> dict[str, KnownDocument]:
    """The two languages are kept apart so that an English text never loads OpenCC."""
    return {
        _key(rulebook + heading): known
        for known in known_documents().values()
        for heading in known.headings
        if heading.isascii() != chinese
        for rulebook in ("", *known.rulebook_names["zh" if chinese else "en"])
    }


def _known_title(blocks: list[Block], index: int) -> tuple[KnownDocument, int] | None:
    """The known document whose title starts here, and how many blocks the title takes."""
    found, words = None, ""
    for length, block in enumerate(blocks[index : index + _MOST_TITLE_LINES], 1):
        text = block.words.text
        if len(text) > _LONGEST_TITLE or text[-1] in ".;。；" or block.alone:
            break
        headings = _headings(not (words + _key(text)).isascii())
        known = headings.get(words + _key(text)) or headings.get(words + _key(_REMARK.sub("", fold(text))))
        found = (known, length) if known else found
        words += _key(text)
        if not any(heading.startswith(words) for heading in headings):
            break
    return found or _translated_title(blocks, index)


def _translated_title(blocks: list[Block], index: int) -> tuple[KnownDocument, int] | None:
    """A Chinese title, in one line or two, however its translator worded it."""
    words = ""
    for length, block in enumerate(blocks[index : index + 2], 1):
        text = block.words.text
        if text.isascii() or len(text) > _LONGEST_CHINESE_TITLE or text[-1] in ".;:。；：" or block.table:
            break
        words += _key(_BRACKETS.sub("", fold_width(text)))
        for known in known_documents().values():
            if known.chinese_title and re.fullmatch(known.chinese_title, words):
                return known, length
    return None


def _by_opening(blocks: list[Block]) -> KnownDocument | None:
    texts = [block.words.text for block in blocks[:2] if len(block.words.text) <= _LONGEST_TITLE]
    chinese = bool(texts) and detect_language("".join(texts)) == "zh"
    texts = [text for text in texts if chinese or text.isascii()]
    starts = {_key("".join(texts[:length])) for length in (1, 2)}
    for known in known_documents().values():
        if starts & {_key(opening) for opening in known.openings if opening.isascii() != chinese}:
            return known
    return None


def _is_other_title(block: Block) -> bool:
    text = fold(block.words.text)
    return may_be_title(text) and any(re.match(pattern, text, re.IGNORECASE) for pattern in other_titles())


def _id_from_name(name: str) -> str:
    stem = _LANGUAGE_SUFFIX.sub("", _EXTENSION.sub("", PurePath(name).name))
    stem = re.sub(r"[\s:：]+", "-", stem).strip("-.") or "document"
    # Rules are evaluated by document id, so a file must not pass for a known document by its name alone.
    return f"{stem}-other" if stem in known_documents() else stem
