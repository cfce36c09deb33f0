"""How much of a file is read, and the refusal that names the file."""

from hkrules.errors import UnreadableFile

MB = 1024 * 1024
MAX_FILE_BYTES = 128 * MB
"""Leaves room for 50 MB of text saved as UTF-16."""
MAX_UNPACKED_BYTES = 256 * MB
MAX_PAGES = 10_000
MAX_PDF_CHARACTERS = 20_000_000
MAX_DEPTH = 200
"""Elements inside elements, in HTML, XML and Word files."""
MAX_COLUMNS = 256


class Refusal(Exception):
    """Why some bytes cannot be read. The readers do not know the file's name; `named` adds it."""

    def named(self, name: str) -> UnreadableFile:
        return UnreadableFile(" ".join(f"{name}: {self}".split()))
