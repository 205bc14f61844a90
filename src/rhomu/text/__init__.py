"""Numbers and units as people type them, and tables as they are printed."""
