"""The Ehrhart series and quasi-polynomial of a polytope, and its volume."""

from functools import partial

from fdsum.moved import old_name

__getattr__ = partial(old_name, __name__)  # pickles name this module
