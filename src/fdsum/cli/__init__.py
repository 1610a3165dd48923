"""The commands. There is no mathematics here."""
