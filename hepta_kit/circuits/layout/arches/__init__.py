"""The router for the heptagrid, whose tracks may be far too long to list.

The gadgets are placed rigidly along a spanning tree of the circuit, port to port. That is the
*core*. Each other wire gets a short *stub* of track at both its ends, and an *arch* joins the two.
An arch goes straight out from the core's convex hull, along one of the rings round it, and back in:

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
before, so an arch is 18 times as long as one just under it. That is why no arch is ever listed: it
is stored as its ring, its two legs, and the indices of its two corners on that ring.

Once the core is placed, `arch_finder` finds each `arch`, and `geometry` puts them together.
`router` tries one spacing after another. `clearance` verifies what cannot be listed.
"""
