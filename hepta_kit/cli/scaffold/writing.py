"""Filling in the templates of a new plugin."""

import os
import re
from importlib import resources
from pathlib import Path
from string import Template

from hepta_kit.errors import InputError, shorten, unknown
from hepta_kit.formats.text import write_atomically
from hepta_kit.hooks.registry import default_plugins

KINDS = ("gadget", "exporter", "importer", "engine")


def _require_free(name: str, kind: str) -> None:
    plugins = default_plugins()
    shelves = plugins.exporters, plugins.importers, plugins.engines
    owners = {
        (shelf.kind, item): owner for shelf in shelves for item, owner in shelf.owners.items()
    }
    owners |= {("gadget", gadget): owner for (_, gadget), owner in plugins.gadget_owners.items()}
    if (kind, name) in owners:
        raise InputError(f"plugin {owners[kind, name]!r} has a {kind} called {name!r} already")


def write_plugin(name: str, kind: str, folder: Path) -> list[Path]:
    if kind not in KINDS:
        raise InputError(unknown("kind of plugin", kind, KINDS))
    if not re.fullmatch(r"[A-Za-z]([A-Za-z0-9_-]{0,60}[A-Za-z0-9])?", name):
        raise InputError(
            f"a name starts with a letter, then letters, digits, - or _; not {shorten(name)!r}"
        )
    module = "hepta_" + name.lower().replace("-", "_").removeprefix("hepta_")
    if module.startswith("hepta_kit"):
        raise InputError(f"{name!r} would clash with hepta-kit's own packages")
    _require_free(name, kind)
    templates = {
        "pyproject.toml": "pyproject.toml",
        "README.md": "README.md",
        f"{module}/__init__.py": f"{kind}.py",
        f"tests/test_{module}.py": f"test_{kind}.py",
    } | ({f"{module}/gadgets.toml": "gadgets.toml"} if kind == "gadget" else {})
    for taken in (folder / path for path in templates if os.path.lexists(folder / path)):
        raise InputError(f"{taken} exists already; choose another folder")
    values = {"name": name, "module": module, "kind": kind, "package": module.replace("_", "-")}
    for path, template in templates.items():
        text = (resources.files(__package__) / "templates" / f"{template}.template").read_text(
            "utf-8"
        )
        write_atomically(folder / path, Template(text).substitute(values))
    return [folder / path for path in templates]
