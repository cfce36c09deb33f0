"""Short texts read into documents, for the tests of lint, diff and export."""

from hkrules.link import link
from hkrules.model.text import Source
from hkrules.parse import annotate
from hkrules.resources import data_path
from hkrules.structure import documents


def read(text, name="rules.txt"):
    found = documents(Source(name, text))
    for document in found:
        annotate(document)
    link(found)
    return found


def bundled_text(name, *amendments):
    """A bundled text, with the first of each pair replaced by the second."""
    text = data_path("corpus", name).read_text(encoding="utf-8")
    for old, new in amendments:
        assert old in text
        text = text.replace(old, new, 1)
    return text
