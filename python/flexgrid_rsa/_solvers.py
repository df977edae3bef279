"""Finding an external solver from Python."""

import importlib.util
import shutil
import sys

# Each solver's executable, and its library's module.
_LIBRARIES = {
    "highs": ("highs", "highspy"),
    "cplex": ("cplex", "cplex"),
    "gurobi": ("gurobi_cl", "gurobipy"),
    "scip": ("scip", "pyscipopt"),
}


def own_python_for(solver: object) -> str | None:
    """This Python, if only it has the solver. A notebook's environment is often not on PATH."""
    executable, module = _LIBRARIES.get(str(solver).lower(), (None, None))
    if executable is None or module is None or shutil.which(executable):
        return None
    return sys.executable if importlib.util.find_spec(module) else None
