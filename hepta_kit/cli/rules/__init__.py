"""`hepta rules`."""

import typer

from hepta_kit.cli.console import example
from hepta_kit.cli.rules import deriving, editing, synthesizing, viewing

app = typer.Typer(
    help="Make, edit, inspect and complete rule sets.",
    epilog=example("hepta rules show margenstern6 152"),
    no_args_is_help=True,
    rich_markup_mode=None,
)
for module in (editing, viewing, deriving, synthesizing):
    app.add_typer(module.app)
