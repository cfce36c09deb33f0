"""Keeps each released module importable under its released name: `hkrules.pipeline` is `hkrules.building.pipeline`."""

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_PREFIX = "hkrules."
MOVED = {
    "ask.clauses": "ask.cited_clauses",
    "ask.dates": "ask.named_dates",
    "ask.definitions": "ask.term_questions",
    "ask.library": "ask.collection",
    "ask.passages": "ask.best_passages",
    "audit.engine": "audit.scratch_database",
    "audit.formulas": "audit.sql_formulas",
    "audit.labels": "audit.report_words",
    "audit.tables": "audit.input_table",
    "cli.answers": "cli.answer_text",
    "cli.findings": "cli.finding_text",
    "compare.citations": "compare.reference_differences",
    "compare.cues": "compare.turning_words",
    "compare.figures": "compare.figure_differences",
    "compare.tables": "compare.table_differences",
    "compare.terms": "compare.term_differences",
    "compare.wording": "compare.wording_differences",
    "diff.clauses": "diff.clause_changes",
    "diff.meaning": "diff.meaning_changes",
    "diff.tables": "diff.table_changes",
    "diff.topics": "diff.affected_topics",
    "diff.words": "diff.word_changes",
    "evaluate.book": "evaluate.document_rules",
    "evaluate.wording": "messages.bilingual",
    "finding_words": "messages.finding_names",
    "glossary": "link.glossary",
    "grammar": "parse",
    "inputs": "building.input_files",
    "link.library": "link.document_names",
    "lint.conditions": "lint.rule_coverage",
    "lint.references": "lint.broken_references",
    "lint.terms": "lint.undefined_terms",
    "lint.wording": "lint.slips",
    "pairing": "building.twin_files",
    "parse.cache": "parse.grammar_cache",
    "parse.citations": "parse.citation_paths",
    "parse.formulas.words": "parse.formulas.tokens",
    "parse.headers": "parse.header_units",
    "parse.labels": "parse.divisions",
    "parse.parser": "parse.scanner",
    "parse.places": "parse.relative_places",
    "parse.provisions": "parse.formulas",
    "pipeline": "building.pipeline",
    "read.formats.blocks": "read.formats.rich_text",
    "read.formats.limits": "read.formats.size_limits",
    "read.markup": "read.inline_markup",
    "read.sentences": "read.split_sentences",
    "report": "building.outcome",
    "rivals": "building.duplicates",
    "store.findings": "store.tracked_findings",
    "store.provisions": "store.citation_lookup",
    "store.senses": "store.term_lookup",
    "store.shapes": "store.json_forms",
    "store.threads": "store.decision_history",
    "store.words": "store.index_keys",
    "web.answers": "web.answer_pages",
    "web.queue": "web.review_queue",
    "web.saved": "web.saved_queries",
    "web.shelf": "web.current_build",
    "web.visit": "web.page_request",
    "web.volume": "web.document_layout",
    "workers": "building.parallel_reading",
}
"""Names under `hkrules`. The modules of a package that moved went with it, and are listed under its present name."""


class _Alias:
    """An import hook that gives the very module under its other name, so the two names share one state."""

    def __init__(self, *, in_packs: bool) -> None:
        self._in_packs = in_packs

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(_PREFIX):
            return None
        present = _renamed(name.removeprefix(_PREFIX), self._table())
        if _PREFIX + present == name:
            return None
        return ModuleSpec(name, self, loader_state=_PREFIX + present)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)

    def _table(self) -> Mapping[str, str]:
        if not self._in_packs:
            return MOVED
        from hkrules.packs.registry import packs

        return {old: new for pack in packs().values() for old, new in pack.moved_modules().items()}


def _renamed(name: str, table: Mapping[str, str]) -> str:
    package, _, last = name.rpartition(".")
    name = f"{_renamed(package, table)}.{last}" if package else last
    return table.get(name, name)


def keep_importable() -> None:
    """The packs are asked last, when no file has the name, so that an ordinary import never loads them."""
    sys.meta_path.insert(0, _Alias(in_packs=False))
    sys.meta_path.append(_Alias(in_packs=True))
