"""People's decisions on findings."""

from hkrules.review.decisions import ACTIONS, decide, reviewed

__all__ = ["ACTIONS", "decide", "reviewed"]
