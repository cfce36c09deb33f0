"""Two short texts compared, for the tests of `compare`."""

from hkrules.compare import compare
from hkrules.link import link
from hkrules.model.text import Source
from hkrules.parse import annotate
from hkrules.structure import documents


def pair(en, zh):
    found = [documents(Source(f"port.{lang}.txt", text))[0] for lang, text in (("en", en), ("zh", zh))]
    for document in found:
        annotate(document)
    link(found)
    return found


def compared(en, zh, glossary=None):
    return compare(*pair(en, zh), glossary)


def rule(en, zh, glossary=None):
    """The findings when these are rule 2 of a rulebook whose other rules agree."""
    return compared(
        f"Port Rules\n\n1. These Rules govern the port.\n\n2. {en}\n\n3. Fees are payable in cash.\n",
        f"港口規則\n\n1. 本規則規管港口。\n\n2. {zh}\n\n3. 費用以現金繳付。\n",
        glossary,
    )


def brief(findings):
    return [(finding.kind, finding.severity) for finding in findings]
