"""One module for each command. `cli/main.py` says what a new one needs."""
