"""Certificates that an automaton carries out a register program, and their checker.

`check` is the checker, and the only file that a reader of a proof has to trust. `tapes` finds the
hints that it needs about a register. `circuits.machines.proving` gathers the rest from a layout.
"""
