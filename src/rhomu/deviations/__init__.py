"""How well methods agree with measurements."""
