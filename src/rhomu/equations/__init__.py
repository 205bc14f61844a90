"""Plain SI functions on floats and arrays. They import nothing else of rhomu, and check nothing.

Each docstring gives the equation, then its Units, Range and Source. A published equation keeps its printed numbers
in the formula, so that it can be read beside the paper. Every other number has a name and an origin.
"""
