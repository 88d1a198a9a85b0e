"""Routing the wires outside the spanning tree as arches round the placed gadgets."""
