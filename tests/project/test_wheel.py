"""The wheel holds everything that the checkout runs on."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import ROOT

FOLDERS = {"kb/hkrules": "hkrules", **{name: f"hkrules_{name}" for name in ("corpus", "grammar", "queries", "site")}}


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    """Built from a copy, so that nothing is left in the checkout and nothing stale in it is packed."""
    work = tmp_path_factory.mktemp("wheel")
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, work / "source" / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in [ROOT / "pyproject.toml", ROOT / "README.md", *ROOT.glob("LICEN[CS]E*")]:
        shutil.copy(file, work / "source")
    command = [sys.executable, "-m", "build", "--wheel", "--outdir", work, work / "source"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=work)
    if "No matching distribution found for setuptools" in done.stdout + done.stderr:
        pytest.skip("building a wheel needs setuptools from the package index, which cannot be reached")
    assert done.returncode == 0, done.stdout + done.stderr
    with zipfile.ZipFile(next(work.glob("*.whl"))) as wheel:
        wheel.extractall(work / "unpacked")
    return work / "unpacked"


def files(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"}


@pytest.mark.parametrize(("folder", "package"), FOLDERS.items())
def test_every_module_and_data_file_is_in_the_wheel(unpacked, folder, package):
    assert files(unpacked / package) == files(unpacked.parent / "source" / folder)


def test_the_wheel_builds_and_answers_outside_the_checkout(unpacked, tmp_path):
    script = (
        "import hkrules, hkrules.resources\n"
        "print(hkrules.__file__, hkrules.resources.data_path('corpus'), sep='\\n')\n"
        "print(hkrules.KnowledgeBase(hkrules.build(db='rules.db').db).evaluate('stock-option-size', level=1).value)"
    )
    env = {**os.environ, "PYTHONPATH": str(unpacked)}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path, env=env)
    expected = [str(unpacked / "hkrules" / "__init__.py"), str(unpacked / "hkrules_corpus"), "30"]
    assert done.stdout.splitlines() == expected, done.stderr
