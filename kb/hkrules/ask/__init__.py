"""The ask stage: a question in plain words to a worked value, a definition, a clause or the best passages."""

from hkrules.ask.assistant import ask

__all__ = ["ask"]
