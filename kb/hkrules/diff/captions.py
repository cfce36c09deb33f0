"""A change said in a few words, in either language, for the terminal and the redline alike."""

from hkrules.diff.changes import ClauseChange, ObligationChange, ThresholdChange
from hkrules.messages.finding_names import MODALITIES
from hkrules.model import LANGS, Lang
from hkrules.model.meaning import Obligation

STATUSES = {
    "added": ("added", "新增"),
    "removed": ("removed", "刪除"),
    "changed": ("changed", "修改"),
    "same": ("unchanged", "不變"),
    "moved": ("moved", "移位"),
}
_PARTS = {
    "actor": ("who is bound", "責任人"),
    "action": ("what is to be done", "行為"),
    "conditions": ("its conditions", "條件"),
    "exceptions": ("its exceptions", "例外情況"),
}
_LONGEST_ACTION = {"en": 90, "zh": 40}


def caption(change: ClauseChange, lang: Lang) -> str:
    """Such as "6: changed, renumbered from 5"."""
    said = [STATUSES[change.status]] if change.status != "same" else []
    if change.moved:
        said.append(STATUSES["moved"])
    if change.old and change.renumbered:
        was = change.old.label if change.old.kind == "clause" else change.old.number
        said.append((f"renumbered from {was}", f"原編號 {was}") if was else ("numbered", "加上編號"))
    said = said or [("changed by the words that lead into it", "因引語修改而改變")]
    clause = change.clause
    name = clause.label or clause.number or ("(no number)", "（無編號）")[LANGS.index(lang)]
    return (
        f"{name}: {', '.join(en for en, _ in said)}" if lang == "en" else f"{name}：{'，'.join(zh for _, zh in said)}"
    )


def threshold_text(change: ThresholdChange, lang: Lang) -> str:
    old, new = change.old_words, change.new_words
    if change.old and change.new and old == new:  # the comparator stands apart from the figure
        old, new = f"{change.old.comparator or ''} {old}".strip(), f"{change.new.comparator or ''} {new}".strip()
    status = STATUSES["added" if new else "removed"][LANGS.index(lang)]
    text = f"{old} → {new}" if old and new else f"{old or new} ({status})"
    return f"{text} [{change.where}]" if change.where else text


def obligation_text(change: ObligationChange, lang: Lang) -> str:
    index = LANGS.index(lang)
    old, new = change.old, change.new
    if not (old and new):
        only = old or new
        assert only
        return f"{_said(only, MODALITIES[only.modality][index])} ({STATUSES['added' if new else 'removed'][index]})"
    modality = " → ".join(dict.fromkeys(MODALITIES[o.modality][index] for o in (old, new)))
    parts = [_PARTS[part][index] for part in change.parts if part in _PARTS]
    changed = (f" (changed: {', '.join(parts)})", f"（已修改：{'、'.join(parts)}）")[index] if parts else ""
    return _said(new, modality) + changed


def _said(obligation: Obligation, modality: str) -> str:
    action = obligation.action
    room = _LONGEST_ACTION["en" if action[:20].isascii() else "zh"]
    return f"{obligation.actor} [{modality}] {action[:room]}{'…' * (len(action) > room)}".strip()
