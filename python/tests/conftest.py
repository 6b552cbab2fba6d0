import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "tdtsp"]


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def command():
    def run(*words, cwd=None):
        return subprocess.run([*COMMAND, *map(str, words)], capture_output=True, text=True, cwd=cwd, timeout=120)

    return run


@pytest.fixture
def cases():
    """Each small instance that lies beside the repository, with its optimum."""
    folder = Path(os.environ.get("TDTSP_CASES", ROOT.parent / "shared" / "cases"))
    tables = sorted(folder.glob("*/expected.csv"))
    if not tables:
        pytest.skip("there are no cases beside the repository")
    rows = [(table.parent, *line.split(",")) for table in tables for line in table.read_text().split()[1:]]
    return [(folder / name, None if value == "infeasible" else json.loads(value)) for folder, name, value in rows]
