"""Limits on size. Each ring is 2.6 times the last, so nothing can be left open-ended."""

MAX_CELLS = 2_000_000
"""The default for `max_cells`: the cells of a disc, or of a pattern with their neighbours."""

MAX_ADDRESS_DIGITS = 90_000

MAX_LEVEL = 215_000
"""How far out a run may go. Every address up to here has few enough digits to be read back."""

MAX_FILE_BYTES = 256 * 2**20
MAX_RULES = 1_000_000

MAX_SCHEME_NEIGHBOURHOODS = 6_000_000
"""How many neighbourhoods the schemes of one file may cover, before symmetry merges them."""

MAX_PARTS = 25_000
"""The elementary gadgets of one circuit, crossings included. Each takes 175 kB to lay out."""

MAX_INSTRUCTIONS = 200
MAX_SCENARIO_STEPS = 1_000_000
