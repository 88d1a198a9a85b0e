"""Loading plugins, and looking up what they provide."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Generic, TypeVar

import attrs
import pluggy

from hepta_kit.errors import HeptaError, InputError, unknown
from hepta_kit.hooks import specs
from hepta_kit.hooks.engine import Engine
from hepta_kit.hooks.exporter import Exporter
from hepta_kit.hooks.importer import Importer
from hepta_kit.model.rule_set import GadgetPack

logger = logging.getLogger(__name__)

DISABLE_VARIABLE = "HEPTA_DISABLE_PLUGINS"
_BUNDLED_PACKAGE = "hepta_kit_plugins."

Named = TypeVar("Named", Exporter, Importer, Engine)
T = TypeVar("T")


@attrs.define
class PluginInfo:
    """A plugin, where it came from, and what went wrong with it."""

    name: str
    package: str = ""
    version: str = ""
    status: str = "loaded"
    problems: list[str] = attrs.field(factory=list)


@attrs.define
class Registry(Generic[Named]):
    """The exporters, the importers or the engines, each with the name of its plugin."""

    kind: str
    items: dict[str, Named] = attrs.field(factory=dict)
    owners: dict[str, str] = attrs.field(factory=dict)

    def __getitem__(self, name: str) -> Named:
        if name not in self.items:
            raise InputError(unknown(self.kind, name, self.items))
        return self.items[name]

    def __iter__(self) -> Iterator[Named]:
        return iter(self.items.values())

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
    """A set of loaded plugins. `Plugins()` is empty; `Plugins.installed()` finds them all."""

    def __init__(self) -> None:
        self.infos: list[PluginInfo] = []
        self.packs: list[GadgetPack] = []
        self.gadget_owners: dict[tuple[str, str], str] = {}
        self.exporters: Registry[Exporter] = Registry("exporter")
        self.importers: Registry[Importer] = Registry("importer")
        self.engines: Registry[Engine] = Registry("engine")

    @classmethod
    def installed(cls, disabled: Iterable[str] = ()) -> "Plugins":
        """Load every plugin that an entry point names, except the `disabled` ones."""
        from importlib.metadata import entry_points

        plugins, disabled = cls(), set(disabled)
        points = entry_points(group=specs.PROJECT)
        for point in sorted(
            points, key=lambda p: (not p.value.startswith(_BUNDLED_PACKAGE), p.name, p.value)
        ):
            metadata = point.dist.metadata if point.dist else None
            info = PluginInfo(
                point.name, *((metadata["Name"], metadata["Version"]) if metadata else ())
            )
            plugins.infos.append(info)
            if point.name in disabled:
                info.status = "disabled"
                continue
            with _reporting(info):
                plugins._take(point.load(), info)
        return plugins

    def register(self, plugin: object, name: str) -> None:
        """Add a module or object with hook implementations, without installing it."""
        self.infos.append(info := PluginInfo(name))
        with _reporting(info):
            self._take(plugin, info)

    def _take(self, plugin: object, info: PluginInfo) -> None:
        # A manager for each plugin, so that a failure has one owner and spoils nothing else.
        manager = pluggy.PluginManager(specs.PROJECT)
        manager.add_hookspecs(specs)
        manager.register(plugin, info.name)
        manager.check_pending()
        packs = _results(manager.hook.hepta_gadgets, GadgetPack)
        exporters = _results(manager.hook.hepta_exporters, Exporter)
        importers = _results(manager.hook.hepta_importers, Importer)
        engines = _results(manager.hook.hepta_engines, Engine)
        for pack in packs:
            free = [
                gadget
                for gadget in pack.gadgets
                if _claim(
                    self.gadget_owners, (pack.family, gadget.name), f"gadget {gadget.name!r}", info
                )
            ]
            names = {gadget.name for gadget in pack.gadgets} - {gadget.name for gadget in free}
            scenarios = [scenario for scenario in pack.scenarios if scenario.gadget not in names]
            self.packs.append(attrs.evolve(pack, gadgets=free, scenarios=scenarios))
        _shelve(self.exporters, exporters, info)
        _shelve(self.importers, importers, info)
        _shelve(self.engines, engines, info)


def _results(hook: pluggy.HookCaller, kind: type[T]) -> list[T]:
    items = [
        item for result in hook() for item in ([result] if isinstance(result, kind) else result)
    ]
    for item in (item for item in items if not isinstance(item, kind)):
        raise TypeError(f"{hook.name} must return {kind.__name__}s, not {type(item).__name__}")
    return items


def _shelve(shelf: Registry[Named], items: list[Named], info: PluginInfo) -> None:
    for item in items:
        if _claim(shelf.owners, item.name, f"{shelf.kind} {item.name!r}", info):
            shelf.items[item.name] = item


def _claim(owners: dict[T, str], key: T, what: str, info: PluginInfo) -> bool:
    if key in owners:
        _complain(info, f"its {what} is left out, as plugin {owners[key]!r} has that name already")
        return False
    owners[key] = info.name
    return True


def _complain(info: PluginInfo, problem: str) -> None:
    info.problems.append(problem)
    logger.warning("plugin %r: %s", info.name, problem)


@contextmanager
def _reporting(info: PluginInfo) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        info.status = "failed"
        cause = str(error) if isinstance(error, HeptaError) else f"{type(error).__name__}: {error}"
        _complain(info, f"failed to load: {cause}")


def default_plugins() -> Plugins:
    """The installed plugins, less those named in HEPTA_DISABLE_PLUGINS. They are loaded once."""
    return _installed(os.environ.get(DISABLE_VARIABLE, ""))


@cache
def _installed(disabled: str) -> Plugins:
    return Plugins.installed(name.strip() for name in disabled.split(","))
