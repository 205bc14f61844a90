"""The fits of pure liquids."""
