"""Properties, methods and their registry, curves, units and the bundled tables."""
