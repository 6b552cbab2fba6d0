"""What an instance is, and its integer programs."""

from __future__ import annotations

import json
import os
import warnings
from typing import Any, Literal

from . import _core
from ._instance import Instance, Path, native_of


class Inspection(dict[str, Any]):
    """The object that `tdtsp inspect --json` prints. `str` gives the command's text."""

    text = ""

    def __str__(self) -> str:
        return self.text


def inspect(instance: Instance, *, theory: bool = False) -> Inspection:
    """Say what kind of instance this is. `theory` also decides the properties of the thesis's section 4.4."""
    text, findings = _core.inspect(native_of(instance), theory)
    inspection = Inspection(json.loads(findings))
    inspection.text = text
    return inspection


def export(
    instance: Instance,
    path: Path,
    *,
    formulation: str,
    format: Literal["lp", "mps"] | None = None,
    relax: bool = False,
    cuts: int | None = None,
    max_nonzeros: int | None = None,
) -> dict[str, int]:
    """Save an integer program whose optimum is the instance's, and return its `rows`, `columns` and `nonzeros`.

    `evaluate` reads a solver's solution file back as a tour.
    """
    options = {"format": format, "relax": relax, "cuts": cuts, "max_nonzeros": max_nonzeros}
    rows, columns, nonzeros, cautions = _core.save_model(native_of(instance), formulation, os.fspath(path), options)
    for caution in cautions:
        warnings.warn(caution, stacklevel=2)
    return {"rows": rows, "columns": columns, "nonzeros": nonzeros}
