"""Published equations for the viscosity."""
