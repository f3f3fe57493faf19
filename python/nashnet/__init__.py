"""Nash equilibrium seeking over directed graphs.

>>> import nashnet
>>> ring = [("a", "b"), ("b", "c"), ("c", "a")]
>>> nashnet.solve(ring, cost="(x[i] - i)^2 + x[i]*sum(x)").converged
True
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._api import check, graph_info, resume, solve
    from ._compare import Comparison, compare
    from ._files import get_include
    from ._method import Heard, Method, MethodError, Player
    from ._result import Result

    __version__: str

__all__ = [
    "Comparison",
    "Heard",
    "Method",
    "MethodError",
    "Player",
    "Result",
    "check",
    "compare",
    "get_include",
    "graph_info",
    "resume",
    "solve",
]


if not TYPE_CHECKING:
    # Imported on first use, so that the command starts without NumPy and its threads.
    def __getattr__(name: str) -> object:
        if name == "__version__":
            return importlib.import_module("._core", __name__).version
        if name in __all__:
            for part in ("._files", "._method", "._result", "._api", "._compare"):
                if hasattr(module := importlib.import_module(part, __name__), name):
                    return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
