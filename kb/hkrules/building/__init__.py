"""Runs the stages over a set of files: `read_documents` as far as linking, and `build` into a knowledge base."""

from hkrules.building.pipeline import build, is_current, read_documents

__all__ = ["build", "is_current", "read_documents"]
