"""Comparing and fitting methods, saved fits, and the papers' tables."""
