"""The `nurad` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # The program handles Ctrl-C itself, and sets this variable only if it is unset, which threads would make unsafe.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    return _native.main(["nurad", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
