"""Published rules for mixtures."""
