"""rhomu's fitted tables, and the predictions from them."""
