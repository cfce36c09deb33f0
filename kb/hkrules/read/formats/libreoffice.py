"""Word 97-2003 and OpenDocument files, converted to DOCX by LibreOffice where it is installed."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

from hkrules.read.formats.size_limits import Refusal

SECONDS_ALLOWED = 120
_KINDS = {"doc": ("a Word 97-2003 file", "MS Word 97"), "odt": ("an OpenDocument file", "writer8")}
"""Each one's name and import filter. Naming the filter stops a damaged file from being read as plain text."""
_USUAL_PLACES = (
    "soffice",
    "libreoffice",
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)
_SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Common/Security/Scripting">
<prop oor:name="DisableMacrosExecution"><value>true</value></prop>
<prop oor:name="BlockUntrustedRefererLinks"><value>true</value></prop></item>
<item oor:path="/org.openoffice.Office.Writer/Content/Update"><prop oor:name="Link"><value>2</value></prop></item>
</oor:items>"""
"""No macros, and nothing that the file links to is fetched."""


def to_docx(data: bytes, kind: str) -> bytes:
    """`kind` is "doc" or "odt". It runs with a profile of its own, so a LibreOffice that is open is not disturbed."""
    name, import_filter = _KINDS[kind]
    program = next(filter(None, map(shutil.which, _USUAL_PLACES)), None)
    if program is None:
        raise Refusal(f"it is {name}, which needs LibreOffice; install that, or save the file as DOCX")
    with tempfile.TemporaryDirectory(prefix="hkrules-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        (folder / "profile/user").mkdir(parents=True)
        (folder / "profile/user/registrymodifications.xcu").write_text(_SETTINGS)
        (given := folder / f"document.{kind}").write_bytes(data)
        options = [f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--norestore"]
        conversion = [f"--infilter={import_filter}", "--convert-to", "docx:MS Word 2007 XML", "--outdir", scratch]
        try:
            _run([program, *options, *conversion, str(given)])
        except subprocess.TimeoutExpired:
            raise Refusal(f"LibreOffice did not convert it within {SECONDS_ALLOWED} seconds; save it as DOCX") from None
        except OSError as error:
            raise Refusal(f"it is {name}, and LibreOffice could not be started ({error.strerror})") from None
        if not (converted := given.with_suffix(".docx")).exists():
            raise Refusal(f"it is {name} that LibreOffice cannot open; it may be damaged or need a password")
        return converted.read_bytes()


def _run(command: list[str]) -> None:
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True) as process:
        try:
            process.wait(SECONDS_ALLOWED)
        except BaseException:
            # The command is only a launcher, so the whole group that it started has to go.
            with suppress(OSError, AttributeError):
                os.killpg(process.pid, signal.SIGKILL)
            process.kill()
            raise
