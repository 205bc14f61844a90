"""Component and Mixture, the ways to make them, and whether a state is one liquid."""
