"""From a file to measurements, a fatty-acid profile or a datasheet."""
