"""The import of SymPy, which is optional and slow, and so happens only on demand."""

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
    """Whether a value is a SymPy expression. Whoever holds one has imported SymPy already."""
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Expr)
