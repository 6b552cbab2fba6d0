"""Tours whose travel times and costs depend on when you set off, solved to proven optimality.

Get an `Instance` from `read`, `from_array`, `from_profile`, `from_function`, `from_table`, `from_dict` or `generate`.
`solve`, `solve_many` and `evaluate` turn it into a `Result`.
"""

from ._arrays import BuildOptions, from_array, from_function, from_profile
from ._copies import Changes
from ._core import __version__
from ._errors import FileError, InputError, Interrupted
from ._instance import Instance, generate
from ._many import solve_many
from ._read import ReadOptions, Tile, from_dict, from_table, read
from ._result import Part, Progress, Result, Route, Visit
from ._rules import Break, Group, Rules, Shipment, Vehicle
from ._run import SolveOptions
from ._solve import evaluate, solve
from ._stops import Stop
from ._tools import Inspection, export, inspect

__all__ = [
    "Break",
    "BuildOptions",
    "Changes",
    "FileError",
    "Group",
    "InputError",
    "Inspection",
    "Instance",
    "Interrupted",
    "Part",
    "Progress",
    "ReadOptions",
    "Result",
    "Route",
    "Rules",
    "Shipment",
    "SolveOptions",
    "Stop",
    "Tile",
    "Vehicle",
    "Visit",
    "__version__",
    "evaluate",
    "export",
    "from_array",
    "from_dict",
    "from_function",
    "from_profile",
    "from_table",
    "generate",
    "inspect",
    "read",
    "solve",
    "solve_many",
]

# Pickles and tracebacks name these by their public home, which will not move.
for _class in (FileError, InputError, Inspection, Instance, Interrupted, Part, Progress, Result, Stop, Tile):
    _class.__module__ = __name__
Break.__module__ = Group.__module__ = Shipment.__module__ = Vehicle.__module__ = __name__
