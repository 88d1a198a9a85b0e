"""Laying a circuit out on the heptagrid.

`pipeline.lay_out` takes these steps, each of which has a package:

1. `measure` runs each gadget on cells, to learn its shape and its timing.
2. `planarise` adds crossings, and chooses a spanning tree of the planar circuit.
3. `place` lays that tree rigidly, port to port. The result is the *core*.
4. `route` makes each other wire an *arch*, which leaves the core, follows a ring round the core's
   convex hull, and comes back.
5. `timing` finds the tracks that are too short to win their races.
6. `verify` checks that nothing touches, and that the rules cover every cell.

`place_and_route` repeats steps 3 to 6 until they succeed. The result is a `blueprint`, and
`layout` is its public face. docs/circuits.md describes the method.
"""
