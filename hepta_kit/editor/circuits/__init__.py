"""Circuits and machines that are laid out on the plane, and their live schematics."""
