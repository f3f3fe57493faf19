"""Runs the Python in the manual and the examples."""

import re
import subprocess
import sys

import nbclient
import nbformat
import numpy as np
from games import EXAMPLES, ROOT


def blocks(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


def test_the_readmes_call_finds_the_papers_equilibrium():
    names = {}
    exec(blocks("README.md")[0], names)
    np.testing.assert_allclose(names["result"].x, 46 - 4 * np.arange(1, 9), rtol=1e-6)


def test_the_python_page_runs_but_for_jax(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks("docs/python.md"):
        if "import jax" not in block:
            exec(block, names)
            assert names["result"].converged, block


def test_the_tutorial_shows_the_example_and_that_draws_its_plot(tmp_path):
    assert blocks("docs/tutorial.md")[0] in (EXAMPLES / "method/row_stochastic.py").read_text()
    words = [sys.executable, "-B", EXAMPLES / "method/beside_the_paper.py", tmp_path / "plot.png"]
    printed = subprocess.run(words, capture_output=True, text=True, timeout=300, check=True).stdout
    assert printed.count("Result converged") == 2 and (tmp_path / "plot.png").exists()


def test_the_notebook_runs_and_shows_each_plot_once(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(EXAMPLES / "notebook/tour.ipynb", as_version=4)
    nbclient.execute(notebook, timeout=300)
    shown = [
        kind
        for cell in notebook.cells
        for out in cell.get("outputs", [])
        for kind in out.get("data", {})
    ]
    assert (shown.count("image/png"), shown.count("text/html")) == (2, 2)
