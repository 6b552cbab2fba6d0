"""The manual's examples, run in a folder that has a copy of `examples/`.

- `python` blocks run in order, page by page.
- In `console` blocks, each `$ command` must print the lines below it; `...` stands for any text.
- In `sh` blocks, a `tdtsp` command must succeed if it works on the bundled examples or on a generated instance.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.replace("\\\n", " ").splitlines())
    return [line for line in lines if line.startswith("tdtsp ") and re.search(r"examples/|tdtsp generate", line)]


def pages_with(find):
    return pytest.mark.parametrize("page", [page for page in PAGES if find(page)], ids=lambda page: page.name)


@pytest.fixture
def shell(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def run(*words):
        return subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)

    return run


@pages_with(lambda page: blocks(page, "python"))
def test_python_examples_run(page, shell, tmp_path):
    (tmp_path / "example.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    ended = shell(sys.executable, "example.py")
    assert ended.returncode == 0, ended.stderr


@pages_with(lambda page: blocks(page, "console"))
def test_commands_print_what_is_shown(page, shell):
    for block in blocks(page, "console"):
        for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
            command, shown = example.split("\n", 1)
            printed = shell("bash", "-c", f"({command}) 2>&1").stdout
            shown = re.sub(r"(in|after) \d+\.\d+ s\b", r"\1 ... s", shown)
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{command}\n{printed}"


@pages_with(commands)
def test_commands_succeed(page, shell):
    for command in commands(page):
        ended = shell("bash", "-o", "pipefail", "-c", command)
        assert ended.returncode == 0, f"{command}\n{ended.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    for link in re.findall(r"\]\((?!https?:)([^)#\s]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link
