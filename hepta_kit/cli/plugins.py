"""`hepta plugins`: list what is loaded, and start a new plugin."""

import shlex
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, example, finish, say

app = typer.Typer(rich_markup_mode=None)

Entry = dict[str, Any]
"""One plugin, or one thing that a plugin provides, as it appears in the JSON."""


@app.callback(invoke_without_command=True, epilog=example("hepta plugins"))
def plugins(context: typer.Context, as_json: Json = False) -> None:
    """Show the plugins, what they provide, and what failed."""
    if context.invoked_subcommand is None:
        listing = _listing(hk.default_plugins())
        finish(as_json, listing, "\n".join(_lines(listing)))


@app.command(epilog=example("hepta plugins new my-bend -o my-bend"))
def new(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="Of the plugin, and of what it provides.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="By default, a folder NAME.")
    ] = None,
    kind: Annotated[
        str,
        typer.Option(
            help="gadget (in TOML), python-gadget, exporter, importer, engine, "
            "machine-style, tiling or command."
        ),
    ] = "gadget",
    as_json: Json = False,
    source: Annotated[
        str | None,
        typer.Option("--from", metavar="FILE", help="Take gadgets and rules from this rule set."),
    ] = None,
) -> None:
    """Write a small plugin that works, installs and passes its test."""
    from hepta_kit.cli.scaffold.writing import write_plugin

    folder = output or Path(name)
    files = write_plugin(name, kind, folder, source)
    target = shlex.quote(str(folder.absolute()))
    say(f"wrote {folder}; next:\n  pip install -e {target} pytest\n  pytest {target}")
    finish(as_json, {"output": str(folder), "files": list(map(str, files))})


def _listing(loaded: "hk.Plugins") -> dict[str, list[Entry]]:
    import attrs

    listing = {"plugins": [attrs.asdict(info) for info in loaded.infos], "gadgets": []}
    for pack in loaded.packs:
        for gadget in pack.gadgets:
            owner = loaded.gadget_owners[pack.family, gadget.name]
            entry = _entry(gadget.name, owner, gadget.summary, gadget.parameters)
            listing["gadgets"].append({**entry, "family": pack.family})
    for registry in (loaded.exporters, loaded.importers, loaded.engines):
        listing[f"{registry.kind}s"] = [
            _entry(item.name, registry.owners[item.name], item.summary, item.options)
            for item in registry
        ]
    styles = loaded.machine_styles
    listing["machine_styles"] = [
        _entry(style.name, styles.owners[style.name], style.summary, ()) for style in styles
    ]
    families = loaded.tilings
    listing["tilings"] = [
        _entry(family.name, families.owners[family.name], family.summary, ()) for family in families
    ]
    commands = loaded.commands
    listing["commands"] = [
        _entry(each.name, commands.owners[each.name], each.summary, ()) for each in commands
    ]
    for exporter, entry in zip(loaded.exporters, listing["exporters"], strict=True):
        entry["tilings"] = list(exporter.tilings)
    for engine, entry in zip(loaded.engines, listing["engines"], strict=True):
        entry["tilings"] = list(engine.tilings)
    return listing


def _entry(name: str, plugin: str, summary: str, parameters: "Iterable[hk.Parameter]") -> Entry:
    settings = [
        {
            "name": parameter.name,
            "default": parameter.default,
            "values": parameter.expected,
            "summary": parameter.summary,
        }
        for parameter in parameters
    ]
    return {"name": name, "plugin": plugin, "summary": summary, "settings": settings}


def _lines(listing: dict[str, list[Entry]]) -> Iterator[str]:
    for section, entries in listing.items():
        yield f"{section.replace('_', ' ')}:"
        for entry in entries:
            if section == "plugins":
                yield from _plugin_lines(entry)
            else:
                yield from _item_lines(entry, is_gadget=section == "gadgets")


def _plugin_lines(plugin: Entry) -> Iterator[str]:
    yield "  {name:21} {status:9} {package} {version}".format_map(plugin)
    for problem in plugin["problems"]:
        yield f"      {problem}"


def _item_lines(item: Entry, is_gadget: bool) -> Iterator[str]:
    yield "  {name:21} {summary}  [{plugin}]".format_map(item)
    served = tuple(item.get("tilings", hk.EVERY_TILING))
    if served != hk.EVERY_TILING:
        yield f"      {'tilings':17} {'; '.join(served)}"
    for setting in item["settings"]:
        name = setting["name"]
        flag = f"--set {name}=" if is_gadget else f"--{name.replace('_', '-')}"
        about = "{values}, by default {default}".format_map(setting)
        if setting["summary"]:
            about = f"{setting['summary']}; {about}"
        yield f"      {flag:17} {about}"
