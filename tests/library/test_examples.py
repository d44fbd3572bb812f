"""The manual's code and the example notebook run as they are written."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from tests.stack.processes import START_SECONDS, environment

ROOT = Path(__file__).parents[2]


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path


@pytest.mark.parametrize(
    ("names", "written"),
    [(("README.md", "docs/python.md"), "gantt.png"), (("docs/replanning.md",), "options.csv")],
)
def test_the_manual_runs_and_prints_what_its_comments_say(folder, served, names, written):
    pages = "".join((ROOT / name).read_text() for name in names)
    code = "\n".join(re.findall(r"```python\n(.*?)```", pages, re.DOTALL))
    (folder / "manual.py").write_text(code.replace("http://127.0.0.1:8000", served.url))
    done = subprocess.run(
        [sys.executable, "manual.py"],
        cwd=folder,
        env=environment({"MPLBACKEND": "agg"}),
        capture_output=True,
        text=True,
        timeout=START_SECONDS,
    )
    assert done.returncode == 0, done.stderr
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    assert promised and set(promised) <= set(done.stdout.splitlines())
    assert (folder / written).exists()


def test_the_notebook_runs_and_shows_tables_and_charts(folder, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(folder / "ipython"))
    notebook = nbformat.read(folder / "examples/footbridge.ipynb", as_version=4)
    NotebookClient(notebook, timeout=START_SECONDS).execute(cwd=folder / "examples")
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in data for data in shown) == 3
    assert any("<td>234,600</td>" in data.get("text/html", "") for data in shown)
