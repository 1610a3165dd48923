from fdsum.summation.roots.cyclotomic_function import CyclotomicFunction

CircleFunction = CyclotomicFunction  # TRANSITIONAL
