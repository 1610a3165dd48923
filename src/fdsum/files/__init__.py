"""Text files in, whatever their encoding, and files out, whole or not at all."""
