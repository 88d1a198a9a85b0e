"""A contract for each hook. Call one from a test; it raises `AssertionError` if it is broken.

Each takes the name of an installed gadget, exporter, importer or engine, or looks it up in
`plugins` if that is given.
"""

from hepta_kit.testing.engines import check_engine
from hepta_kit.testing.exporters import check_exporter
from hepta_kit.testing.gadgets import check_gadget
from hepta_kit.testing.importers import check_importer

__all__ = ["check_engine", "check_exporter", "check_gadget", "check_importer"]
