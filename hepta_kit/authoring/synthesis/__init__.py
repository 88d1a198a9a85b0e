"""Synthesis: finding a gadget's unknown cells, its frames and its rules from its scenarios.

`synthesizing` is the way in. It asks `milestones` for a track if need be, and `obstacles` whether
the search is plainly hopeless. Then `tasks` turns the rule set into a `problem`: plain data that
another process can take. `search` spreads attempts over workers, and keeps the best in a `record`.

An `attempt` hands the tasks in turn to `revising`. There, `encoding` states each run within some
`bounds`, `formula` solves the runs with a SAT solver, and `replay` tries the answer on the other
tasks. `annealing` helps to cut down the rules. Last, the ordinary checker confirms the answer.
"""
