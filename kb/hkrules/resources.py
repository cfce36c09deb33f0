"""The four data folders that ship with the package."""

from importlib.resources import files
from pathlib import Path
from typing import Literal


def data_path(folder: Literal["corpus", "grammar", "queries", "site"], *parts: str) -> Path:
    """Where a shipped file is, in a checkout or an installed wheel."""
    return Path(str(files(f"hkrules_{folder}"))).joinpath(*parts)
