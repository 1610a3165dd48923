# TRANSITIONAL: the whole file
from fdsum.engine.subtrees import ReverseSearch as Search
from fdsum.engine.subtrees import Subtree as Branch
from fdsum.engine.subtrees import subtree_parts as branch_parts

__all__ = ["Branch", "Search", "branch_parts"]
