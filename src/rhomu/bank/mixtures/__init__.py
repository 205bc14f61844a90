"""What a pair of liquids adds to its pure ends, and whether the two mix."""
