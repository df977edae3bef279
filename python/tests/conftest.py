"""These tests run against the installed package, and the `rsa` command that came with it."""

import json
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RSA = Path(sysconfig.get_path("scripts")) / "rsa"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, which has the models and the examples."""
    for name in ("models", "examples"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copytree(ROOT / "tests/fixtures/format-1", tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def rsa():
    return lambda *words: subprocess.run([RSA, *map(str, words)], capture_output=True, text=True)


@pytest.fixture
def rsa_json(rsa):
    return lambda *words: json.loads(rsa(*words, "--json").stdout)
