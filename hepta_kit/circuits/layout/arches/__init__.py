"""The router for the heptagrid, whose tracks may be far too long to list.

The gadgets are placed rigidly along a spanning tree of the circuit, port to port. That is the
*core*. Each other wire gets a short *stub* of track at both its ends, and an *arch* joins the two.
The *hull* is the least convex region that holds the core and cell 0. *Ring* n is the cells that are
n cells from the hull, and those of ring 1 are *roots*. An arch goes straight out from a root, along
one ring, and back in to another root:

    ring 6       +---------------------------+        an arc, between two corners
    ring 5       |                           |
    ring 4       |                           |        legs
    ring 3       |       +-----------+       |
    ring 2       |       |           |       |
    ring 1       |       |           |       |        each leg stands on a root
            =====|=======|===========|=======|=====   the hull
                 |       |           |       |        stubs
                 A ----- B --------- C ----- D        the core

The drawing is planar, so arches nest as brackets do. Each ring is 2.6 times as long as the one
before, so an arch is 18 times as long as one just under it. That is why no arch is ever listed. An
`Arch` holds only its direction of travel and, for each leg:

- its root, from which the straight cells can be worked out;
- the few cells of the bend at its top, which end in the *corner* and so tell the arc's ring;
- its turns, as a string with one character for each cell;
- its corner's index on the ring. The arc is all the indices between the two corners.

Once the core is placed, `arch_finder` finds each `arch`, and `geometry` puts them together.
`router` tries one spacing after another. `clearance` verifies what cannot be listed.
"""
