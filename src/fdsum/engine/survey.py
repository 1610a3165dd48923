# TRANSITIONAL: the whole file
from fdsum.engine import search_sample

largest_searched_index = search_sample.largest_searched_index
searcher = search_sample.kernel_holding
