"""The router for any tiling, which lists every cell of its tracks.

The gadgets are placed rigidly along a spanning tree of the circuit, and each other wire gets a stub
at both its ends. That is the core. Those wires are then laid one at a time, from the innermost
outwards. Each follows the *contour* of all that is there already: the nearest cells in which a
track is out of sight of it.

           _________
          /  _____  \\___         the second wire goes round the first
          | /     \\     \\
          | |     |     |        stubs
        --A-------B-----C--      the tree

The drawing is planar, so the wires nest as brackets do. A wire is many times as long as the one
that it goes round, some 20 times on the pentagrid, but no cell far from it is ever looked at.

`nesting` orders the wires and estimates their lengths, `room` knows which cells are free, `search`
finds one wire's path, and `router` puts them together.
"""
