"""The board, on which a circuit is wired by hand from boxes and wires."""
