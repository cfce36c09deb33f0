"""Checks a question, and hands it to an enquiry."""

from weakref import WeakKeyDictionary

from hkrules.ask.calculation import Asking
from hkrules.ask.collection import Library
from hkrules.ask.enquiry import Enquiry
from hkrules.ask.rulebooks import Rulebooks
from hkrules.ask.vocabulary import normal
from hkrules.errors import BadInput
from hkrules.model import Lang
from hkrules.model.answer import Answer
from hkrules.packs.registry import packs
from hkrules.read.folding import detect_language
from hkrules.store.database import clean

_LONGEST = 1000
_libraries: WeakKeyDictionary[Rulebooks, Library] = WeakKeyDictionary()


def ask(kb: Rulebooks, text: str, lang: Lang | None = None, source: Lang | None = None) -> Answer:
    """Answer a question in plain English or Chinese: in `lang`, else in its own, and from the text in `source`."""
    if not isinstance(text, str) or not (text := " ".join(clean(text).split())):
        raise BadInput("give a question to ask")
    if len(text) > _LONGEST:
        raise BadInput(f"a question is at most {_LONGEST:,} characters, not {len(text):,}")
    if kb not in _libraries:
        _libraries[kb] = Library(kb)
    asking = Asking(kb, lang or detect_language(text), source)
    enquiry = next(filter(None, (pack.enquiry() for pack in packs().values())), Enquiry)
    answer = enquiry(asking, _libraries[kb], normal(text)).answer()
    answer.details["lang"] = asking.lang
    return answer
