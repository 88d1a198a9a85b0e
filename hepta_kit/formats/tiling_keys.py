"""The keys `tiling` and `neighbours`, by which a file says which tiling it is on."""

from hepta_kit.formats.toml.node import Node
from hepta_kit.hooks.registry import Plugins, find_tiling
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import NEIGHBOURS, Tiling

TILING_KEYS = ("tiling", "neighbours")


def read_tiling(root: Node, plugins: Plugins | None = None) -> Tiling | None:
    """Read the tiling that a file names, if it names one."""
    node = root["tiling"]
    if not node.present:
        if root["neighbours"].present:
            root["neighbours"].fail('neighbours needs a tiling, as in tiling = "5,4"')
        return None
    if isinstance(node.value, list):
        name = ",".join(str(entry.whole()) for entry in node.entries())
    else:
        name = node.text()
    neighbours = root["neighbours"].word(NEIGHBOURS, "sides")
    with node.blamed():
        return find_tiling(name, neighbours, plugins=plugins)


def tiling_values(tiling: Tiling) -> dict[str, str | None]:
    """Return the values to write under the two keys. None is for a default, which is left out."""
    return {
        "tiling": None if tiling is HEPTAGRID else tiling.name,
        "neighbours": None if tiling.neighbours == "sides" else tiling.neighbours,
    }
