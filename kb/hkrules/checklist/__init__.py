"""A party's duties as a checklist, with marks that outlive builds and reopen when the rule changes."""

from hkrules.checklist.marks import STATUSES, Mark
from hkrules.checklist.parties import Party
from hkrules.checklist.rows import Checklists, Row

__all__ = ["STATUSES", "Checklists", "Mark", "Party", "Row"]
