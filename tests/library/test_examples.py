"""The manual's code and the example notebook run as they are written."""

import re
import shlex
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


def run_in(folder, *command):
    env = environment({"MPLBACKEND": "agg"})
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=START_SECONDS)


@pytest.mark.parametrize(
    ("names", "written"),
    [(("README.md", "docs/python.md"), "gantt.png"), (("docs/how-to/re-plan.md",), "options.csv")],
)
def test_the_manual_runs_and_prints_what_its_comments_say(folder, served, names, written):
    pages = "".join((ROOT / name).read_text() for name in names)
    code = "\n".join(re.findall(r"```python\n(.*?)```", pages, re.DOTALL))
    (folder / "manual.py").write_text(code.replace("http://127.0.0.1:8000", served.url))
    done = run_in(folder, sys.executable, "manual.py")
    assert done.returncode == 0, done.stderr
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    assert promised and set(promised) <= set(done.stdout.splitlines())
    assert (folder / written).exists()


@pytest.mark.parametrize("name", ["price-a-tender", "level-within-my-crews", "make-a-date-sure"])
def test_a_how_tos_commands_run_and_print_what_its_comments_say(folder, name):
    page = (ROOT / f"docs/how-to/{name}.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    command = f'lowpeak() {{ {shlex.quote(sys.executable)} -m lowpeak "$@"; }}\n'
    done = run_in(folder, "sh", "-ec", command + script)
    assert done.returncode == 0, done.stderr
    promised = re.findall(r"^# (.*)", script, re.MULTILINE)
    assert promised and set(promised) <= set(done.stdout.splitlines())


def test_every_link_in_the_manual_leads_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (page.name, path, anchor)


def test_the_notebook_runs_and_shows_tables_and_charts(folder, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(folder / "ipython"))
    notebook = nbformat.read(folder / "examples/footbridge.ipynb", as_version=4)
    NotebookClient(notebook, timeout=START_SECONDS).execute(cwd=folder / "examples")
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in data for data in shown) == 3
    assert any("<td>234,600</td>" in data.get("text/html", "") for data in shown)
