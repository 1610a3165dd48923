from fdsum.summation.trig.trig_terms import TrigTerms as TrigTerms  # TRANSITIONAL
from fdsum.summation.trig.trig_terms import order_of as order_of
