"""Limits on size that several modules share. `docs/limits.md` states them for users.

Each ring is 2.6 times as long as the last, so nothing can be left open-ended.
"""

MAX_CELLS = 2_000_000
"""The default for `max_cells`: the cells of a disc, or of a pattern with their neighbours."""

MAX_ADDRESS_DIGITS = 90_000
"""How long the tile number of an address may be."""

MAX_LEVEL = 215_000
"""The last ring that a run may reach. Every address up to it is short enough to be read back."""

MAX_FILE_BYTES = 256 * 2**20
"""The size of a file that is read, and of all the addresses that are written at once."""

MAX_RULES = 1_000_000
"""The rules of one table, with its schemes expanded."""

MAX_IMPORTED_LINES = 6_000_000
"""The lines of a file that is imported. A full table of seven states has 5,764,801 rows."""

MAX_SCHEME_NEIGHBOURHOODS = 6_000_000
"""How many neighbourhoods the schemes of one file may cover, before symmetry merges them."""

MAX_PARTS = 25_000
"""The elementary gadgets of one circuit, crossings included. Each takes 90 kB to lay out."""

MAX_INSTRUCTIONS = 200
"""The instructions of one register program."""

MAX_SCENARIO_STEPS = 1_000_000
"""The steps that one scenario may ask for."""

MAX_STEP_DIGITS = 300
MAX_STEP = 10**MAX_STEP_DIGITS - 1
"""The last step that a run may reach. A quiet pattern gets there at once."""
