"""Stands in for the `scip` executable by running the shell inside PySCIPOpt's own library."""

import ctypes
import importlib.util
import sys
from pathlib import Path


def main(arguments: list[str]) -> int:
    package = importlib.util.find_spec("pyscipopt")
    if package is None or package.origin is None:
        sys.exit("pyscipopt is not installed")
    library = next(Path(package.origin).parent.parent.glob("*.libs/libscip-*"))
    words = [word.encode() for word in ["scip", *arguments]]
    argv = (ctypes.c_char_p * len(words))(*words)
    succeeded = ctypes.CDLL(str(library)).SCIPrunShell(len(words), argv, b"scip.set") == 1
    return 0 if succeeded else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
