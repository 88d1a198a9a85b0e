"""Draw a circuit in the plane, add a crossing gadget wherever wires cross, and choose arches.

`annotation` marks each wire with its colours. `crossing_minimiser` searches among drawings, which
`embedding` holds, and `arch_chooser` guesses how many cells each would take. `planner` runs that
search, and turns the best drawings back into circuits. No cell is touched here.
"""
