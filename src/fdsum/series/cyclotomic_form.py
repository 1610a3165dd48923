from fdsum.algebra.univariate import as_hilbert_series

over_parts = as_hilbert_series  # TRANSITIONAL
