"""The fits of pairs, solutions and phases."""
