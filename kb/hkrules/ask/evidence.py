"""What speaks for a passage as the answer to a question, and how much each thing counts."""

from typing import NamedTuple

from hkrules.ask.vocabulary import Idea
from hkrules.store.catalogue import Entry


class Evidence(NamedTuple):
    """What speaks for a passage. Of the first eight, each counts only what those before it lack."""

    sentence: float = 0.0
    paragraph: float = 0.0
    lead_in: float = 0.0
    heading: float = 0.0
    title: float = 0.0
    provision: float = 0.0
    document: float = 0.0
    defined: float = 0.0
    """In the definitions of the terms that it uses."""
    actor: float = 0.0
    """In the name of the party that it binds, or of one that the definitions make such a party."""
    headed: float = 0.0
    """In its headings, whether or not it has the words too."""
    subject: float = 0.0
    """Throughout its document, likewise."""
    foreign: float = 0.0
    """In other documents, and nowhere in its own."""
    rarest: float = 0.0
    """It lacks one of the rarest ideas that any passage has."""
    pairs: float = 0.0
    """Ideas that stand together in it as they do in the question."""
    pairs_above: float = 0.0
    exact: float = 0.0
    """In the question's own words."""
    light: float = 0.0
    """Earned by words that are rarely the point of a question."""
    runs: float = 0.0
    """Runs of three words that it shares with the question."""
    density: float = 0.0
    """The share of its own words that the question has."""
    neighbours: float = 0.0
    """In the provisions before and after it, and not in it."""
    leads_in: float = 0.0
    item: float = 0.0
    duty: float = 0.0
    repeated: float = 0.0
    length: float = 0.0
    provision_length: float = 0.0
    figure: float = 0.0
    """It has the kind of figure that is asked for."""
    note: float = 0.0
    definition: float = 0.0
    language: float = 0.0


WEIGHTS = Evidence(
    sentence=3.09,
    paragraph=2.13,
    lead_in=1.74,
    heading=1.36,
    title=2.15,
    provision=0.93,
    document=-1.06,
    defined=0.72,
    actor=0.20,
    headed=0.76,
    subject=1.29,
    foreign=-0.31,
    rarest=-0.26,
    pairs=0.34,
    pairs_above=1.26,
    exact=0.06,
    light=0.29,
    runs=1.24,
    density=1.33,
    neighbours=0.92,
    leads_in=0.61,
    item=0.33,
    duty=-0.29,
    repeated=0.58,
    length=-1.59,
    provision_length=-0.74,
    figure=4.19,
    note=0.05,
    definition=-0.30,
    language=0.37,
)
"""Fitted to labelled questions. Scores are log odds: a point makes a passage three times as likely."""


class Ranked(NamedTuple):
    entry: Entry
    citation: str
    position: int
    text: str
    coverage: float
    """The share of the question's weight that it and its surroundings hold."""
    score: float
    lacking: tuple[Idea, ...]
    evidence: Evidence = Evidence()
