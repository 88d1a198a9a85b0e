"""Schematics: diagrams in which a gadget is a symbol and a track is a line.

`schematic` draws a netlist. It takes a symbol for each part from `symbol_choice`, and `diagram`
then puts the symbols in rows with `layering` and finds the wires with `maze`. `sketch` draws
tracks whose points a report gives. Both draw their lines with `tracks`.
"""
