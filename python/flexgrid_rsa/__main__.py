"""The `rsa` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command, and returns its exit status."""
    # The command handles Ctrl-C itself. Python's handler would only raise after it has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["rsa", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
