"""`hepta report`: writing everything about a rule set into a folder."""

from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, Rules, With, example, finish, progress_bar, say, settings

EXAMPLE = example("hepta report margenstern6-complete -o exports")

Width = Annotated[
    int,
    typer.Option(
        metavar="POINTS", show_default=False, help="The width of the text, for figures to fit."
    ),
]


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
    width: Width = 0,
    links: Annotated[
        list[str] | None,
        typer.Option("--link", metavar="TITLE=URL", help="A page for index.html to lead to."),
    ] = None,
    check_only: Annotated[
        bool, typer.Option("--check", help="Write nothing, and fail if the folder is out of date.")
    ] = False,
    gadgets: With = None,
    as_json: Json = False,
) -> None:
    """Check a rule set, and write its tables, figures, rule files and errata."""
    from hepta_kit.checking.messages import findings_data

    rules = hk.load_rules(source).using(*gadgets or ())
    with progress_bar() as progress:
        result = hk.write_report(
            rules,
            output,
            palette=palette,
            rasters=rasters,
            progress=progress,
            width=width,
            links=settings(links),
            check_only=check_only,
        )
    stale = result.out_of_date if check_only else ()
    if stale:
        listed = "".join(f"out of date: {output / name}\n" for name in stale)
        say(f"{result.verdict}{listed}the same command without --check brings {output} up to date")
    elif check_only:
        say(f"{result.verdict}{output} is up to date")
    else:
        say(f"{result.verdict}wrote {output / 'index.html'}")
    files = sorted(path for paths in result.files.values() for path in paths.values())
    data = findings_data(result.findings) | {"output": str(output), "files": files}
    data["out_of_date"] = list(stale)
    finish(as_json, data, failed=bool(stale) or not result.findings.passed)
