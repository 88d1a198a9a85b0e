"""Certificates that an automaton carries out a register program, and their checker.

`check` is the checker, and the only file that a reader of a proof has to trust. The other modules
find the hints that it needs. `circuits.machines.proving` gathers them from a machine's layout.
"""
