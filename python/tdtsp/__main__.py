"""The `tdtsp` command."""

import signal
import sys

from . import _core


def main() -> None:
    # The command handles Ctrl-C itself. Python's handler would add a traceback to its orderly end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.main(["tdtsp", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
