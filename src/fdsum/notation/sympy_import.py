"""SymPy is optional, and slow to import."""

import sys
from typing import Any

from fdsum.errors import FdsumError


def import_sympy() -> Any:
    try:
        import sympy  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError:
        raise FdsumError("to_sympy needs SymPy: pip install sympy") from None
    return sympy


def is_from_sympy(value: Any) -> bool:
    """Whoever holds a SymPy expression has imported SymPy, so this never does."""
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Expr)
