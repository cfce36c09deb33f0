"""Small rulebooks for the tests of references, definitions and links."""

import re

from hkrules.link import link
from hkrules.model.text import Source
from hkrules.parse.definitions import read_definitions
from hkrules.parse.references import read_references
from hkrules.read.formats import load
from hkrules.resources import data_path
from hkrules.structure import documents


def _read(source):
    found = documents(source)
    for document in found:
        read_references(document)
        read_definitions(document)
    return found


def book(text, name="harbour"):
    """One document, linked on its own."""
    [document] = _read(Source(f"{name}.txt", text))
    link([document])
    return document


def books(*paths):
    """The documents in some files, linked together, by id and language."""
    found = [document for path in paths for document in _read(load(path))]
    link(found)
    return {(document.id, document.lang): document for document in found}


def within(document, label):
    return [clause for clause in document.clauses if clause.label == label]


def grammar_examples(name):
    """The example beside each rule of a grammar, with the rule's alias where it has one."""
    text = data_path("grammar", f"{name}.lark").read_text(encoding="utf-8")
    return [(example, alias) for alias, example in re.findall(r"(?:-> (\w+) +)?// e\.g\. (.+)", text)]
