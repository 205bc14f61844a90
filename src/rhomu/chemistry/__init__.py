"""From a name to a structure, and what can be read off a structure."""
