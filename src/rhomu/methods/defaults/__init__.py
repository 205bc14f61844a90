"""rhomu's own methods, which are the defaults."""
