"""SymPy is optional, and slow to import."""

from typing import Any

from fdsum.errors import FdsumError


def import_sympy() -> Any:
    try:
        import sympy  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError:
        raise FdsumError("to_sympy needs SymPy: pip install sympy") from None
    return sympy
