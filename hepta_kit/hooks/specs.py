"""Every hook. A plugin is a module or a class, named by an entry point in the group `hepta_kit`.

Each hook is called once, when the plugins are first needed. If it raises, its plugin is reported
and left out, and the others still work. Of two things with one name, the first loaded is kept;
bundled plugins load first.
"""

from collections.abc import Iterable

import pluggy

from hepta_kit.hooks.command import Command
from hepta_kit.hooks.engine import Engine
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.hooks.importer import Importer
from hepta_kit.hooks.machine_style import MachineStyle
from hepta_kit.hooks.marker import PROJECT
from hepta_kit.hooks.tilings import TilingFamily
from hepta_kit.model.rule_set import GadgetPack

hookspec = pluggy.HookspecMarker(PROJECT)


@hookspec
def hepta_gadgets() -> Iterable[GadgetPack]:
    """Return packs of gadgets.

    Each pack's gadgets appear in `rules.gadgets` for the rule sets of its family, and so in
    scenarios, circuits, exports and the editor.
    """
    return ()


@hookspec
def hepta_exporters() -> Iterable[Exporter]:
    """Return output formats. Each becomes a FORMAT of `hepta export` and an editor menu item."""
    return ()


@hookspec
def hepta_importers() -> Iterable[Importer]:
    """Return input formats. Each is offered every RULES file that is not a rule set in TOML."""
    return ()


@hookspec
def hepta_engines() -> Iterable[Engine]:
    """Return engines. Each becomes a choice of `--engine`."""
    return ()


@hookspec
def hepta_machine_styles() -> Iterable[MachineStyle]:
    """Return ways to wire up a register program. Each becomes a choice of `--style`."""
    return ()


@hookspec
def hepta_tilings() -> Iterable[TilingFamily]:
    """Return families of tilings. Rule sets, patterns and `--tiling` can then name them."""
    return ()


@hookspec
def hepta_commands() -> Iterable[Command]:
    """Return commands. Each becomes `hepta NAME`, with `--json`.

    For `hepta --help` to list them, put the plugin's entry point in the group `hepta_kit.commands`
    instead. The help loads only the plugins of that group, so that it stays quick.
    """
    return ()
