"""Patterns, structures with ports, and the gadgets that build them."""
