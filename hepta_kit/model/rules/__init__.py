"""States, symmetries, rules and rule tables."""
