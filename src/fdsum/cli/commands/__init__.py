"""One module for each command. `fdsum.cli.main` says what it must have."""
