"""Defined terms, with their meanings and scopes."""

from hkrules.model.text import Document


def read_definitions(document: Document) -> None:
    """Fill each clause's `definitions`."""
