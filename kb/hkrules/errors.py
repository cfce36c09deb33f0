"""The errors that a caller can act on."""


class HkrulesError(ValueError):
    """Bad input of any kind. The message is one line that names the cause; the command line exits 2."""


class UnreadableFile(HkrulesError):
    """A file that cannot be read as a rulebook: empty, binary, scanned, encrypted or past a limit."""


class BadInput(HkrulesError):
    """A topic, input name or input value that is not valid."""


class NotFound(HkrulesError):
    """A citation, document, edition or finding that the knowledge base does not hold."""
