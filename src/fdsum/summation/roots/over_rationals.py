from fdsum.summation.roots.norms import rationalised as rationalised  # TRANSITIONAL
