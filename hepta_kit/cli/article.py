"""`hepta article`: starting a paper about a rule set."""

from pathlib import Path
from typing import Annotated

import typer

from hepta_kit.cli.console import Json, Rules, example, finish, progress_bar, say
from hepta_kit.cli.report import Width

EXAMPLE = example("hepta article pulse -o paper")


def article(
    source: Rules,
    output: Annotated[Path, typer.Option("--output", "-o", help="The folder to write into.")],
    width: Width = 0,
    as_json: Json = False,
) -> None:
    """Start a LaTeX article whose figures, tables and numbers follow the rule set."""
    from hepta_kit.formats.article import start_article

    with progress_bar() as progress:
        result = start_article(source, output, width, progress)
    say(f"{result.verdict}wrote {output / 'article.tex'}; run `make` in {output} to compile it")
    finish(as_json, {"output": str(output)})
