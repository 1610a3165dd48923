"""What people type and read: the one grammar, its readers, and numbers as text."""
