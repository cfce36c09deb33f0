"""Where the reference material is, for the tests that read it in place."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
OFFICIAL = SHARED / "official"
PUBLIC = SHARED / "public"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the official and public texts are not in ../shared")
