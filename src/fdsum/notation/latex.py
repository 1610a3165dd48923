"""Numbers and the names of variables, as LaTeX."""

import re
import unicodedata
from fractions import Fraction

from fdsum.notation.digits import to_decimal

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_COMMANDS = frozenset(f"{_SMALL} upsilon phi chi psi omega varsigma {_CAPITAL}".split())
_LOOKALIKES = {"Eta": "H", "Rho": "P", "Chi": "X"}  # the others look like their initials
_ESCAPES = {
    **{c: f"\\{c}" for c in "$#%&_{} "},
    **{c: f"{{{c}}}" for c in "<>"},
    "\\": r"\backslash",
    "^": r"\wedge",
    "~": r"\sim",
}


def to_latex(value: int | Fraction) -> str:
    if value.denominator == 1:
        return to_decimal(value)
    sign = "-" if value < 0 else ""
    return rf"{sign}\frac{{{to_decimal(abs(value.numerator))}}}{{{to_decimal(value.denominator)}}}"


def name_latex(name: str) -> str:
    r"""A name as LaTeX. Digits at its end become a subscript, and a Greek letter its command.

    >>> print(*map(name_latex, ["x_1", "z10", "\u03bb", "Omega2", "\u03b1\u03b2", "ab"]))
    x_{1} z_{10} \lambda \Omega_{2} \mathit{{\alpha}{\beta}} \mathit{ab}
    """
    name = re.sub(r"_\{([0-9]+)\}$", r"_\1", name)
    stem = name.rstrip("0123456789") or name
    index = f"_{{{name[len(stem) :]}}}" if stem != name else ""
    stem = stem.removesuffix("_") if index else stem
    command = stem.removeprefix("\\")
    if command in _COMMANDS:
        return f"\\{command}{index}"
    letters = [_letter(c) for c in stem]
    if len(letters) == 1:
        return letters[0] + index
    # The braces keep a command apart from the letter after it.
    word = "".join(f"{{{x}}}" if x[1:].isalpha() else x for x in letters)
    return rf"\mathit{{{word}}}{index}"


def _letter(c: str) -> str:
    """One character as LaTeX. A SymPy symbol may hold any, and none may act as LaTeX or HTML."""
    if c.isascii():
        return _ESCAPES.get(c, c if c.isprintable() else "?")
    script, _, word = unicodedata.name(c, "").lower().partition(" letter ")
    if not script.startswith("greek"):
        return rf"\text{{{c}}}" if c.isprintable() else "?"
    word = word.replace("lamda", "lambda").replace("final ", "var")
    word = word.title() if c.isupper() else word
    # The letters without a command look like Latin ones.
    return f"\\{word}" if word in _COMMANDS else _LOOKALIKES.get(word, word[0])
