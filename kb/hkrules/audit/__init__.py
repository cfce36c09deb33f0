"""The audit stage: judges a log of quotes, and a market maker's month, by the rules that were read."""

from hkrules.audit.column_matching import FileColumns, match_columns
from hkrules.audit.job import audit
from hkrules.audit.result import Audit

__all__ = ["Audit", "FileColumns", "audit", "match_columns"]
