# TRANSITIONAL: the whole file
from fdsum.engine.search_sample import kernel_holding as searcher
from fdsum.engine.search_sample import largest_searched_index

__all__ = ["largest_searched_index", "searcher"]
