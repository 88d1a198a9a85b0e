"""Placing the gadgets rigidly, along a spanning tree of the circuit."""
