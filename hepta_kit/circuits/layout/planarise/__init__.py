"""Making a circuit planar, and choosing which of its wires become arches."""
