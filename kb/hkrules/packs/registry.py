"""What a pack can add to the engine, and which packs are installed.

A pack is an instance of a subclass of `Pack`, named by an entry point in the group `hkrules.packs`. The engine calls
it and never imports it. `HKRULES_PACKS` limits the packs in use to a comma-separated list of names, or to `none`.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from hkrules.errors import BadInput

if TYPE_CHECKING:
    from hkrules.ask.enquiry import Enquiry
    from hkrules.audit.job import Job
    from hkrules.audit.result import Audit
    from hkrules.evaluate.topic import Topic
    from hkrules.link.qualifying.finding import Found, Loaded
    from hkrules.messages.bilingual import Text
    from hkrules.model.answer import Answer
    from hkrules.model.text import Document
    from hkrules.web.drawing import Drawing
    from hkrules.web.page_request import Visit

GROUP = "hkrules.packs"


class Pack:
    """Every method adds nothing until it is overridden. Import inside them: each command pays for a pack's imports."""

    def known_documents(self) -> Path | None:
        """A TOML table of the documents that are recognised by their content."""
        return None

    def read_rules(self, document: Document) -> bool:
        """Fill in the table cells and rules of a document that is this pack's, and say whether it was."""
        return False

    def qualifications(self, loaded: Loaded) -> Iterable[Found]:
        """Links from its rules to the sentences that may qualify them. Its topics quote and apply only these."""
        return ()

    def topics(self) -> Sequence[Topic]:
        return ()

    def ordered_values(self) -> Mapping[str, Sequence[Sequence[str]]]:
        """For a fact whose values come in order, their runs. `lint` reports a table that passes over a value.

        A table may cut a run short, once it has begun it, and go on to the next.
        """
        return {}

    def grammar_additions(self, name: str) -> Path | None:
        """A `.lark` file that is read after the engine's grammar of this name, and may `%extend` its rules."""
        return None

    def enquiry(self) -> type[Enquiry] | None:
        """The kind of enquiry that routes a question to this pack's topics."""
        return None

    def sample_questions(self) -> Mapping[str, Text]:
        """By document id, a question for the home page to offer when that document is loaded."""
        return {}

    def drawing(self, visit: Visit, answer: Answer, inputs: dict[str, str]) -> Drawing | None:
        return None

    def audited_topics(self) -> Sequence[str]:
        """The topics by which `audit` can judge the rows of a log."""
        return ()

    def audit_columns(self) -> Mapping[str, Sequence[str]]:
        """The columns that each file of an audit can have, by the argument that it is for."""
        return {}

    def audit(self, job: Job) -> Audit:
        """Called only when there are `audited_topics`."""
        raise NotImplementedError

    def audit_sample(self) -> Path | None:
        """A folder of CSV files for `audit --sample`, each named after the argument that it is for."""
        return None

    def moved_modules(self) -> Mapping[str, str]:
        """The present name of each released module that is now part of this pack."""
        return {}


@cache
def packs() -> dict[str, Pack]:
    """The packs in use, by name."""
    from importlib.metadata import entry_points

    installed = {point.name: point for point in entry_points(group=GROUP)}
    chosen = os.environ.get("HKRULES_PACKS", "").replace(",", " ").split() or sorted(installed)
    if unknown := [name for name in chosen if name not in (*installed, "none")]:
        raise BadInput(f"HKRULES_PACKS names {unknown[0]!r}; it may name {', '.join([*sorted(installed), 'none'])}")
    return {name: installed[name].load() for name in chosen if name != "none"}
