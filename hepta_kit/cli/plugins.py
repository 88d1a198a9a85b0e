"""`hepta plugins`."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, example, finish, say

app = typer.Typer(rich_markup_mode=None)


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
    kind: Annotated[str, typer.Option(metavar="gadget|exporter|importer|engine")] = "gadget",
    as_json: Json = False,
) -> None:
    """Write a small plugin that works, installs and passes its test."""
    from hepta_kit.cli.scaffold.writing import write_plugin

    folder = output or Path(name)
    files = write_plugin(name, kind, folder)
    target = shlex.quote(str(folder.absolute()))
    say(f"wrote {folder}; next:\n  pip install -e {target} pytest\n  pytest {target}")
    finish(as_json, {"output": str(folder), "files": list(map(str, files))})


def _listing(loaded: "hk.Plugins") -> dict[str, list[dict[str, Any]]]:
    import attrs

    def entry(
        name: str, plugin: str, summary: str, settings: "tuple[hk.Parameter, ...]"
    ) -> dict[str, Any]:
        described = [
            {"name": s.name, "default": s.default, "values": s.expected, "summary": s.summary}
            for s in settings
        ]
        return {"name": name, "plugin": plugin, "summary": summary, "settings": described}

    listing = {"plugins": [attrs.asdict(info) for info in loaded.infos]}
    listing["gadgets"] = [
        entry(g.name, loaded.gadget_owners[pack.family, g.name], g.summary, g.parameters)
        | {"family": pack.family}
        for pack in loaded.packs
        for g in pack.gadgets
    ]
    for shelf in (loaded.exporters, loaded.importers, loaded.engines):
        listing[f"{shelf.kind}s"] = [
            entry(item.name, shelf.owners[item.name], item.summary, item.options) for item in shelf
        ]
    return listing


def _lines(listing: dict[str, list[dict[str, Any]]]) -> Iterator[str]:
    for kind, entries in listing.items():
        yield f"{kind}:"
        for entry in entries:
            if kind == "plugins":
                yield "  {name:21} {status:9} {package} {version}".format_map(entry)
                yield from (f"      {problem}" for problem in entry["problems"])
                continue
            yield f"  {entry['name']:21} {entry['summary']}  [{entry['plugin']}]"
            for setting in entry["settings"]:
                name = setting["name"]
                flag = f"--set {name}=" if kind == "gadgets" else f"--{name.replace('_', '-')}"
                about = f"{setting['summary']}; " * bool(setting["summary"])
                yield f"      {flag:17} {about}{setting['values']}, by default {setting['default']}"
