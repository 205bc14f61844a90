"""From rows of text to measured points: headings, titles, blocks, columns and compositions."""
