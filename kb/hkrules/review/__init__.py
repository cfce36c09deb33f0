"""People's decisions on findings, and findings of their own."""

from hkrules.review.decisions import ACTIONS, decide, reviewed
from hkrules.review.own_findings import add_finding

__all__ = ["ACTIONS", "add_finding", "decide", "reviewed"]
