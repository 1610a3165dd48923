"""What people type and read: one grammar, and numbers as text."""
