"""Circuits: gadgets joined by tracks, from a netlist to cells.

`elaboration` checks a netlist and makes a `circuit` of it, with the help of the `catalogue` of
what each gadget does. `tokens` runs a circuit with no geometry, and `races` finds what must
happen before what. `layout` turns a circuit into cells, and `jump` runs the result.
"""
