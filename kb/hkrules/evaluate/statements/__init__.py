"""Runs the statements of any clause on some facts: `run(Plan(document, clauses), facts)`.

`cases` gathers the limits and what qualifies them, `plan` names the facts that they turn on, `given` reads facts as
people type them, and `running` works out the result. `twins` checks it against the other language.
"""

from hkrules.evaluate.statements.given import read_facts
from hkrules.evaluate.statements.plan import Plan
from hkrules.evaluate.statements.running import Outcome, run

__all__ = ["Outcome", "Plan", "read_facts", "run"]
