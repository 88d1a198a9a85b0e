"""A contract for each hook. Call one from a test; it raises `AssertionError` if it is broken.

Each takes the name of a gadget, exporter, importer, engine, machine style, tiling or command. It
looks for that among the installed plugins, or in `plugins` if that is given.
"""

from hepta_kit.testing.commands import check_command
from hepta_kit.testing.engines import check_engine
from hepta_kit.testing.exporters import check_exporter
from hepta_kit.testing.gadgets import check_gadget
from hepta_kit.testing.importers import check_importer
from hepta_kit.testing.machine_styles import check_machine_style
from hepta_kit.testing.tilings import check_tiling

__all__ = [
    "check_command",
    "check_engine",
    "check_exporter",
    "check_gadget",
    "check_importer",
    "check_machine_style",
    "check_tiling",
]
