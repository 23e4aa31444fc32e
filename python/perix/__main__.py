"""The `perix` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line in `sys.argv`, and returns its exit code."""
    # The command handles Ctrl-C itself. Python's handler would raise again once it returned.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["perix", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
