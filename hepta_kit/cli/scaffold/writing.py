"""Writing a new plugin, by filling in templates."""

import os
import re
from importlib import resources
from pathlib import Path
from string import Template

from hepta_kit.cli.scaffold.own_gadgets import own_gadgets
from hepta_kit.errors import InputError, shorten, unknown
from hepta_kit.formats.text import write_atomically
from hepta_kit.formats.toml.writing import quote
from hepta_kit.hooks.command import BUILT_IN_COMMANDS
from hepta_kit.hooks.marker import HELP_GROUP, PROJECT
from hepta_kit.hooks.registry import default_plugins

# Each kind of plugin, and what such a plugin provides.
KINDS = {
    "gadget": "gadget",
    "python-gadget": "gadget",
    "exporter": "exporter",
    "importer": "importer",
    "engine": "engine",
    "machine-style": "machine style",
    "tiling": "tiling",
    "command": "command",
}
_EXAMPLE_RULES = "margenstern6-complete"
_NAME = re.compile(r"[A-Za-z]([A-Za-z0-9_-]{0,60}[A-Za-z0-9])?")


def write_plugin(name: str, kind: str, folder: Path, source: str | None = None) -> list[Path]:
    """Write a package with one test into a folder, and return its files. None is overwritten.

    With `source`, its gadgets are those that this rule set file adds to a bundled rule set.
    """
    if source and kind != "gadget":
        raise InputError(f"only a plugin of the kind gadget comes from a file, not a {kind}")
    if kind not in KINDS:
        raise InputError(unknown("kind of plugin", kind, KINDS))
    module = _module_name(name)
    provided = KINDS[kind]
    owner = _owners(provided).get(name)
    if owner:
        raise InputError(f"plugin {owner!r} has a {provided} called {name!r} already")

    templates = {
        folder / "pyproject.toml": "pyproject.toml",
        folder / "README.md": "README.md",
        folder / module / "__init__.py": f"{kind}.py",
        folder / "tests" / f"test_{module}.py": f"test_{provided.replace(' ', '-')}.py",
    }
    if kind == "gadget":
        templates[folder / module / "gadgets.toml"] = "gadgets.toml"
    taken = [path for path in templates if os.path.lexists(path)]
    if taken:
        raise InputError(f"{taken[0]} exists already; choose another folder")

    values = {"name": name, "module": module, "kind": provided, "package": module.replace("_", "-")}
    values["group"] = quote(HELP_GROUP) if kind == "command" else PROJECT
    own = own_gadgets(source, name) if source else None
    values["rules"] = own.base if own else _EXAMPLE_RULES
    texts = {path: _template(template).substitute(values) for path, template in templates.items()}
    if own:
        texts[folder / module / "gadgets.toml"] = own.text
    for path, text in texts.items():
        write_atomically(path, text)
    return list(templates)


def _module_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InputError(
            f"a name starts with a letter, then letters, digits, - or _; not {shorten(name)!r}"
        )
    module = "hepta_" + name.lower().replace("-", "_").removeprefix("hepta_")
    if module.startswith("hepta_kit"):
        raise InputError(f"{name!r} would clash with hepta-kit's own packages")
    return module


def _owners(provided: str) -> dict[str, str]:
    """Map each name of one kind, such as the exporters, to the plugin that provides it."""
    plugins = default_plugins()
    owners = {
        "gadget": {gadget: owner for (_, gadget), owner in plugins.gadget_owners.items()},
        "exporter": plugins.exporters.owners,
        "importer": plugins.importers.owners,
        "engine": plugins.engines.owners,
        "machine style": plugins.machine_styles.owners,
        "tiling": plugins.tilings.owners,
        "command": plugins.commands.owners | dict.fromkeys(BUILT_IN_COMMANDS, "hepta-kit"),
    }
    return owners[provided]


def _template(name: str) -> Template:
    file = resources.files(__package__) / "templates" / f"{name}.template"
    return Template(file.read_text("utf-8"))
