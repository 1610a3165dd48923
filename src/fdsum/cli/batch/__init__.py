"""The pipeline behind `fdsum batch`."""
