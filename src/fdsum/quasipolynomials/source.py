# TRANSITIONAL: this file is empty, and is here only because docs/architecture.md names it.
