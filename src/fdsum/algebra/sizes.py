from fdsum.algebra.term_limits import term_limit as term_limit  # TRANSITIONAL
