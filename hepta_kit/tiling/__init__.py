"""The plane: cells, their addresses, regions and rigid motions.

`interface` says what a tiling is. `address`, `motion` and `regions` are written against that alone.
`fibonacci_tree`, `numbering`, `heptagrid` and `cell` are the heptagrid, which is one such tiling.
"""
