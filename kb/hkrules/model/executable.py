"""Which limits may be run. The evaluator, the `limits` table and `coverage` all ask here."""

from hkrules.model.limit import Limit, complying
from hkrules.model.statement import Statement


def is_executable(statement: Statement, limit: Limit) -> bool:
    """It is an amount, or a requirement with a direction, and no unread or doubtful words could change it."""
    if statement.kind == "unread" or statement.unread or limit.doubt:
        return False
    return limit.role == "amount" or complying(statement.modality, limit) is not None
