"""Finding what lives in a fixed table: identifying a pattern, a census of soups, and a search."""
