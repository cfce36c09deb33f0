"""The redline of a `Diff` as a page."""

from hkrules.diff import Diff
from hkrules.diff.captions import STATUSES, caption, obligation_text, threshold_text
from hkrules.export.pages import render
from hkrules.model import Lang


def redline_html(diff: Diff, old: str, new: str, lang: Lang = "en") -> str:
    """`old` and `new` name the two versions."""
    captions = {"caption": caption, "threshold_text": threshold_text, "obligation_text": obligation_text}
    return render("redline.html", lang, diff=diff, old=old, new=new, statuses=STATUSES, **captions)
