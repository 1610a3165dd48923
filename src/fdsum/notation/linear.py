from fdsum.notation.linear_forms import Form, FormArithmetic  # TRANSITIONAL

__all__ = ["Form", "FormArithmetic"]
