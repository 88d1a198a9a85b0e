"""Synthesis: finding a gadget's unknown cells, its frames and its rules from its scenarios.

`problem` turns a rule set into plain data that another process can take. An `attempt` solves it
one gadget at a time: `encoding` states the runs within some `bounds`, `formula` solves them with
a SAT solver, and `annealing` cuts down the rules. `search` spreads attempts over workers and
keeps the best, and `synthesizing` has the checker confirm it.
"""
