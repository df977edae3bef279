"""Routing and spectrum allocation for flex-grid optical networks.

>>> import flexgrid_rsa as fg
>>> spec = fg.Spec.from_dict({
...     "links": [{"from": "A", "to": "B"}],
...     "guard_band": 1,
...     "demands": [{"from": "A", "to": "B", "slots": 2}, {"from": "A", "to": "B", "slots": 3}],
... })
>>> plan = spec.solve()
>>> plan.status, plan.spectrum
('optimal', 6)
"""

from . import _native
from ._errors import Error, InputError, PlanError, RsaWarning, SolverError
from ._plan import Plan, import_solution
from ._records import Blocked, Lightpath, Transponders
from ._spec import Spec

__all__ = [
    "Blocked",
    "Error",
    "InputError",
    "Lightpath",
    "Plan",
    "PlanError",
    "RsaWarning",
    "SolverError",
    "Spec",
    "Transponders",
    "import_solution",
]
__version__: str = _native.VERSION

# Tracebacks then name them as users do.
for _class in (Error, InputError, PlanError, RsaWarning, SolverError):
    _class.__module__ = __name__
