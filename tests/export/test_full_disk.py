"""An export that runs out of room."""

import subprocess
import sys

import pytest

pytest.importorskip("resource")
SCRIPT = """
import resource, sys, hkrules.cli
resource.setrlimit(resource.RLIMIT_FSIZE, (512, 512))
sys.exit(hkrules.cli.main())
"""


@pytest.mark.parametrize("format", ["xlsx", "html"])
def test_it_is_one_line_and_the_old_file_stays(ferry_db, tmp_path, format):
    (target := tmp_path / "out").write_text("as it was")
    # -B, or the limit would cut short the bytecode that Python saves.
    command = [sys.executable, "-B", "-c", SCRIPT, "export", format, "--db", ferry_db, "-o", target]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (ran.returncode, ran.stderr.count("\n")) == (2, 1)
    assert ran.stderr.startswith("hkrules: cannot write")
    assert target.read_text() == "as it was"
