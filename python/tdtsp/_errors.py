"""The package's exceptions."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class InputError(ValueError):
    """The input breaks a rule. The message names the place, the cause and the mend."""


class FileError(OSError, InputError):
    """A file cannot be read or written."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped `solve`. `result` has the best tour and bound up to then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
