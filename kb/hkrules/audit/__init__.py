"""The audit stage: judges a log of quotes, and a market maker's month, by the rules that were read."""

from hkrules.audit.job import audit
from hkrules.audit.result import Audit

__all__ = ["Audit", "audit"]
