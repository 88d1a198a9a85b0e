"""Lay a circuit out: turn its gadgets and wires into cells.

Some terms first. A *gadget* is a small pattern with *ports*, by which locomotives come and go. A
*part* is one use of a gadget in a circuit, and a `Leaf` is its gadget and its state. A *link* is a
wire, and is known by the port that it starts from, its *source*. It becomes a *track*: a path of
cells, with any *milestones* that the rule set's style puts beside it. Its *approaches* are its few
cells nearest each of its gadgets. Two locomotives *race* if both are on their way to one gadget,
and a *deadline* says which of them must have finished there before the other comes.

`pipeline.run_pipeline` takes these steps:

1. `measure` runs each gadget on cells, to learn its timing and its *footprint*, which is every cell
   that it ever uses.
2. `planarise` draws the circuit flat, and adds a crossing gadget wherever two wires must cross.
3. A *router* takes that `job`, and finds a `geometry`: where each part lies, and each track's path.
   `arches` is the router for the heptagrid, whose tracks may be far too long to list. `contours`
   serves any tiling, and lists every cell. Both begin with the `core` that `placer` makes.
4. `timing` finds the tracks that are too short to win their races, and the router lengthens them.
5. `verify` shows that the result is safe.

`finishing` holds steps 4 and 5, and `effort` says how often each step is tried again. The result is
a `blueprint`, and `layout` is its public face.

A layout is *safe* if its cells do just what the circuit says. A cell's next state depends only on
what it *sees*, which is itself and its neighbours. So it is enough to show three things:

- **Clearance.** Each cell sees one gadget with the approaches of its own tracks, or a few
  successive cells of one track, and nothing more. See `verify.clearance`.
- **Rule coverage.** Alone, each track carries its locomotives, and each gadget does what it is
  declared to do between the approaches of its real tracks. See `verify.rule_coverage`.
- **Timing.** No locomotive reaches a gadget before the last one has finished there. See `timing`.

These are verified afresh for each layout. Arches are never listed, and `arches.clearance` says why
they are clear all the same. docs/circuits.md describes the method for users.
"""
