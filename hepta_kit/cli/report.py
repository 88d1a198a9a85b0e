"""`hepta report`: writing everything about a rule set into a folder."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, Rules, With, example, finish, progress_bar, say

EXAMPLE = example("hepta report margenstern6-complete -o exports")


def report(
    source: Rules,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write into.")],
    palette: Annotated[
        str,
        typer.Option(
            metavar="own|print|grey", help="print survives greyscale and colour blindness."
        ),
    ] = "own",
    rasters: Annotated[
        bool, typer.Option("--rasters", help="Also write PNG and GIF files.")
    ] = False,
    gadgets: With = None,
    as_json: Json = False,
) -> None:
    """Check a rule set, and write its tables, figures, rule files and errata."""
    from hepta_kit.checking.messages import findings_data

    rules = hk.load_rules(source).using(*gadgets or ())
    with progress_bar() as progress:
        result = hk.write_report(rules, output, palette=palette, rasters=rasters, progress=progress)
    say(f"{result.verdict}wrote {output / 'index.html'}")
    files = sorted(path for paths in result.files.values() for path in paths.values())
    data = findings_data(result.findings) | {"output": str(output), "files": files}
    finish(as_json, data, failed=not result.findings.passed)
