"""The `python` blocks of the manual run as written, and print the `text` block after them."""

import doctest
import re
import subprocess
import sys

import flexgrid_rsa as fg
import pytest
from conftest import ROOT

BLOCK = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", [p for p in PAGES if "import flexgrid_rsa" in p.read_text()])
def test_a_page_runs_as_written(page, capsys):
    blocks, names = BLOCK.findall(page.read_text()), {}
    assert blocks
    for code, expected in blocks:
        exec(code, names)
        assert capsys.readouterr().out.split() == expected.split()


def test_the_example_scores_its_heuristic_as_the_manual_says():
    words = [sys.executable, "examples/score_heuristic.py"]
    printed = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    assert "optimum" in printed and printed in (ROOT / "docs/python.md").read_text()


def test_the_packages_own_example_runs():
    assert tuple(doctest.testmod(fg)) == (0, 4)
