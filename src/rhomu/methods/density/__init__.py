"""Published equations for the density."""
