"""Job files, and tables of their results.

A new format of jobs gives a `JobTable`, and is detected in `reading.py`. A new format of results is
a `Results`, and is chosen in `writing.py`.
"""
