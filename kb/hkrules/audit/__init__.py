"""The audit stage: judges a log of quotes, and a market maker's month, by the rules that were read."""

from hkrules.audit.result import Audit
from hkrules.audit.run import audit

__all__ = ["Audit", "audit"]
