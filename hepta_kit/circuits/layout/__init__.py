"""Laying a circuit out on the heptagrid, and running it without listing its tracks.

The circuit is made planar, and a spanning tree of it is placed rigidly: that is the *core*. Each
other wire is an *arch*: it leaves the core, follows one of the rings round it, and comes back.
docs/circuits.md has the method in full.
"""
