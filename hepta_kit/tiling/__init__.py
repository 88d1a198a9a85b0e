"""The plane: cells, their addresses, regions and rigid motions.

`interface` says what a tiling and a cell are, and `tree` numbers the tiles of any tiling.
`address`, `motion` and `regions` are written against those alone. `fibonacci_tree`, `numbering`,
`heptagrid` and `cell` are the heptagrid. Other tilings come from plugins.
"""
