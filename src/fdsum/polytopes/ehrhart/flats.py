# TRANSITIONAL: the whole file
from fdsum.polytopes.ehrhart import coefficients

flat_cones = coefficients.coefficient_cones
flat_count = coefficients.face_count
flat_period = coefficients.coefficient_period
flats_seconds = coefficients.faces_seconds
