"""Loading plugins, and looking up what they provide."""

import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING, Generic, TypeVar

import attrs
import pluggy

from hepta_kit.errors import HeptaError, InputError, shorten, unknown
from hepta_kit.hooks import specs
from hepta_kit.hooks.command import BUILT_IN_COMMANDS, Command
from hepta_kit.hooks.engine import Engine
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.hooks.importer import Importer
from hepta_kit.hooks.machine_style import MachineStyle
from hepta_kit.hooks.marker import HELP_GROUP, PROJECT
from hepta_kit.hooks.switches import DISABLE_VARIABLE, disabled_names
from hepta_kit.hooks.tilings import TilingFamily
from hepta_kit.model.rule_set import GadgetPack
from hepta_kit.tiling.cell import HEPTAGRID
from hepta_kit.tiling.interface import NEIGHBOURS, WITH_VERTICES, Tiling

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

logger = logging.getLogger(__name__)

_BUNDLED_PACKAGE = "hepta_kit_plugins."
_HEPTAGRID_NAMES = (HEPTAGRID.name, "7,3", "{7,3}")

Named = TypeVar("Named", Exporter, Importer, Engine, MachineStyle, TilingFamily, Command)
T = TypeVar("T")

# A plugin that asks for a tiling gets it from the set that it is in, which may still be loading.
_asking_plugins: ContextVar["Plugins | None"] = ContextVar("asking_plugins", default=None)


@attrs.define
class PluginInfo:
    """A plugin, where it came from, and what went wrong with it.

    Its `status` is "loaded", "disabled" or "failed".
    """

    name: str
    package: str = ""
    version: str = ""
    status: str = "loaded"
    problems: list[str] = attrs.field(factory=list)

    def complain(self, problem: str) -> None:
        """Record a problem, and warn of it."""
        self.problems.append(problem)
        logger.warning("plugin %r: %s", self.name, problem)

    def complain_of_clash(self, kind: str, name: str, owner: str) -> None:
        """Record that something is left out because another plugin took its name first."""
        self.complain(f"its {kind} {name!r} is left out, as plugin {owner!r} has that name already")


@attrs.define
class Registry(Generic[Named]):
    """Everything of one kind that plugins provide, such as the exporters.

    Attributes:
        kind: What messages call one item.
        items: The items by name, in the order in which they were loaded.
        owners: The name of each item's plugin.
        absence_note: Gives the end of the message for an unknown name.
    """

    kind: str
    items: dict[str, Named] = attrs.field(factory=dict)
    owners: dict[str, str] = attrs.field(factory=dict)
    absence_note: Callable[[], str] = attrs.field(default=str, kw_only=True, repr=False, eq=False)

    def __getitem__(self, name: str) -> Named:
        if name not in self.items:
            raise InputError(unknown(self.kind, name, self.items) + self.absence_note())
        return self.items[name]

    def __iter__(self) -> Iterator[Named]:
        return iter(self.items.values())

    def add(self, items: Iterable[Named], plugin: PluginInfo) -> None:
        """Take a plugin's items, except those whose names are taken."""
        for item in items:
            if item.name in self.items:
                plugin.complain_of_clash(self.kind, item.name, self.owners[item.name])
            else:
                self.items[item.name] = item
                self.owners[item.name] = plugin.name

    @contextmanager
    def running(self, name: str) -> Iterator[None]:
        """Turn a crash inside a plugin into an error that names it."""
        try:
            yield
        except HeptaError:
            raise
        except Exception as error:
            raise InputError(
                f"the {self.kind} {name!r} of plugin {self.owners[name]!r} failed: {error!r}"
            ) from error


class Plugins:
    """A set of loaded plugins. `Plugins()` is empty, and `Plugins.installed()` finds them all.

    Pass one as `plugins=` to make a function look there, and not in `default_plugins()`.

    Attributes:
        infos: Each plugin's name, package, version, status and problems.
        packs: The packs of gadgets, less any gadget whose name was taken in its family.
        packs_by_plugin: Each plugin's packs, whole.
        gadget_owners: The plugin that offers each gadget, by family and name.
        exporters: The exporters. Index it by name, or iterate over it.
        importers: The importers, likewise.
        engines: The engines, likewise.
        machine_styles: The machine styles, likewise.
        tilings: The families of tilings, likewise.
        commands: The commands, likewise.

    Examples:
        >>> class Slow:
        ...     @hk.hookimpl
        ...     def hepta_engines(self):
        ...         return [hk.Engine("slow", hk.ReferenceStepper)]
        >>> plugins = hk.Plugins()
        >>> plugins.register(Slow, "mine")
        >>> [engine.name for engine in plugins.engines]
        ['slow']
    """

    def __init__(self) -> None:
        self.infos: list[PluginInfo] = []
        self.packs: list[GadgetPack] = []
        self.packs_by_plugin: dict[str, list[GadgetPack]] = {}
        self.gadget_owners: dict[tuple[str, str], str] = {}
        note = self.absence_note
        self.exporters: Registry[Exporter] = Registry("exporter", absence_note=note)
        self.importers: Registry[Importer] = Registry("importer", absence_note=note)
        self.engines: Registry[Engine] = Registry("engine", absence_note=note)
        self.machine_styles: Registry[MachineStyle] = Registry("machine style", absence_note=note)
        self.tilings: Registry[TilingFamily] = Registry("family of tilings", absence_note=note)
        self.commands: Registry[Command] = Registry("command", absence_note=note)

    @classmethod
    def installed(cls, disabled: Iterable[str] = ()) -> "Plugins":
        """Load every plugin that an entry point names, except the `disabled` ones."""
        from importlib.metadata import entry_points

        plugins = cls()
        disabled = set(disabled)
        every = entry_points()
        points = [*every.select(group=PROJECT), *every.select(group=HELP_GROUP)]
        # A plugin may be named in both groups.
        distinct = {(point.name, point.value): point for point in points}
        for point in sorted(distinct.values(), key=_bundled_first):
            info = _describe(point)
            plugins.infos.append(info)
            if point.name in disabled:
                info.status = "disabled"
                continue
            with _loading(info), _offering_tilings(plugins):
                plugins._call_hooks(point.load(), info)
        return plugins

    def register(self, plugin: object, name: str) -> None:
        """Add a module, class or object that implements hooks, without installing it."""
        info = PluginInfo(name)
        self.infos.append(info)
        with _loading(info):
            self._call_hooks(plugin, info)

    def absence_note(self) -> str:
        """Name the plugins that are not loaded, to end a message about something missing."""
        notes = []
        for info in self.infos:
            if info.status == "disabled":
                notes.append(f"plugin {info.name!r} is switched off")
            elif info.status == "failed":
                notes.append(f"plugin {info.name!r} failed to load")
        return f" ({'; '.join(notes)})" if notes else ""

    def _call_hooks(self, plugin: object, info: PluginInfo) -> None:
        if isinstance(plugin, type):
            plugin = plugin()
        # A manager for each plugin, so that a failure has one owner and spoils nothing else.
        manager = pluggy.PluginManager(PROJECT)
        manager.add_hookspecs(specs)
        manager.register(plugin, info.name)
        manager.check_pending()
        if not manager.get_hookcallers(plugin):
            info.complain("it implements no hook; mark its functions with @hepta_kit.hookimpl")

        # Every hook is called before anything is kept, so a plugin that fails leaves nothing.
        packs = _results(manager.hook.hepta_gadgets, GadgetPack)
        exporters = _results(manager.hook.hepta_exporters, Exporter)
        importers = _results(manager.hook.hepta_importers, Importer)
        engines = _results(manager.hook.hepta_engines, Engine)
        machine_styles = _results(manager.hook.hepta_machine_styles, MachineStyle)
        tilings = _results(manager.hook.hepta_tilings, TilingFamily)
        commands = _results(manager.hook.hepta_commands, Command)

        for pack in packs:
            self._add_pack(pack, info)
        self.exporters.add(exporters, info)
        self.importers.add(importers, info)
        self.engines.add([engine.among(self.engines.items) for engine in engines], info)
        self.machine_styles.add(machine_styles, info)
        self.tilings.add(tilings, info)
        for command in commands:
            if command.name in BUILT_IN_COMMANDS:
                info.complain(f"its command {command.name!r} is left out, as that one is built in")
            else:
                self.commands.add([command], info)

    def _add_pack(self, pack: GadgetPack, info: PluginInfo) -> None:
        self.packs_by_plugin.setdefault(info.name, []).append(pack)
        kept = {}
        for gadget in pack.gadgets:
            key = pack.family, gadget.name
            if key in self.gadget_owners:
                info.complain_of_clash("gadget", gadget.name, self.gadget_owners[key])
            else:
                self.gadget_owners[key] = info.name
                kept[gadget.name] = gadget
        left_out = {gadget.name for gadget in pack.gadgets if gadget.name not in kept}
        scenarios = [scenario for scenario in pack.scenarios if scenario.gadget not in left_out]
        self.packs.append(attrs.evolve(pack, gadgets=kept.values(), scenarios=scenarios))


def _bundled_first(point: "EntryPoint") -> tuple[bool, str, str]:
    is_third_party = not point.value.startswith(_BUNDLED_PACKAGE)
    return is_third_party, point.name, point.value


def _describe(point: "EntryPoint") -> PluginInfo:
    if point.dist is None:
        return PluginInfo(point.name)
    metadata = point.dist.metadata
    return PluginInfo(point.name, metadata["Name"], metadata["Version"])


def _results(hook: pluggy.HookCaller, kind: type[T]) -> list[T]:
    """Call a hook. It may return one item of the right kind, or several."""
    items: list[T] = []
    for result in hook():
        items += [result] if isinstance(result, kind) else result
    for item in items:
        if not isinstance(item, kind):
            raise TypeError(f"{hook.name} must return {kind.__name__}s, not {type(item).__name__}")
    return items


@contextmanager
def _loading(info: PluginInfo) -> Iterator[None]:
    """Report a plugin that fails to load, and keep what it prints out of a command's output."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        info.status = "failed"
        cause = str(error) if isinstance(error, HeptaError) else f"{type(error).__name__}: {error}"
        info.complain(f"failed to load: {cause}")


@contextmanager
def _offering_tilings(plugins: Plugins) -> Iterator[None]:
    token = _asking_plugins.set(plugins)
    try:
        yield
    finally:
        _asking_plugins.reset(token)


def default_plugins() -> Plugins:
    """Load the installed plugins, once, except those named in `HEPTA_DISABLE_PLUGINS`.

    Examples:
        >>> hk.default_plugins().exporters["svg"].suffix
        '.svg'
    """
    return _installed(os.environ.get(DISABLE_VARIABLE, ""))


@cache
def _installed(disabled: str) -> Plugins:
    return Plugins.installed(disabled_names(disabled))


def find_tiling(name: str, neighbours: str = "sides", *, plugins: Plugins | None = None) -> Tiling:
    """Find a tiling by its name.

    Args:
        name: `P,Q` or `{P,Q}` for polygons of P sides with Q at each vertex; `pentagrid`,
            `heptagrid`, or a name that a plugin knows. A tiling's `full_name` will do too.
        neighbours: "sides" if neighbours must share a side, or "vertices" if a vertex is enough.
        plugins: Where to look. By default, among the installed plugins.

    Raises:
        InputError: If there is no such tiling.

    Examples:
        >>> hk.find_tiling("pentagrid") is hk.find_tiling("5,4")
        True
        >>> [len(hk.ring(radius, hk.find_tiling("5,4").center)) for radius in range(5)]
        [1, 5, 15, 40, 105]
    """
    if neighbours not in NEIGHBOURS:
        raise InputError(unknown("choice of neighbours", neighbours, NEIGHBOURS))
    name = name.strip()
    if name.endswith(WITH_VERTICES):
        name = name.removesuffix(WITH_VERTICES)
        neighbours = "vertices"
    if name.lower() in _HEPTAGRID_NAMES:
        return HEPTAGRID
    plugins = plugins or _asking_plugins.get() or default_plugins()
    for family in plugins.tilings:
        with plugins.tilings.running(family.name), _offering_tilings(plugins):
            tiling = family.find(name, neighbours)
        if tiling is not None:
            # However it is spelled, {7,3} must not become a second heptagrid.
            return HEPTAGRID if tiling.name in _HEPTAGRID_NAMES else tiling
    choices = ", ".join([HEPTAGRID.name, *plugins.tilings.items])
    raise InputError(
        f"unknown tiling {shorten(name)!r}; choose from {choices}{plugins.absence_note()}"
    )
