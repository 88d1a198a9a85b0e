"""The command tree, and the one place where errors become messages and exit statuses."""

import gc
import io
import json
import logging
import os
import sys
from typing import Annotated

import typer

import hepta_kit
from hepta_kit.cli import (
    check,
    edit,
    explain,
    export,
    importing,
    machine,
    plugins,
    report,
    rules,
    run,
)
from hepta_kit.cli.console import FAILED, INTERRUPTED, PLUGIN_OPTIONS, UNUSABLE, example, say

app = typer.Typer(
    help="A workbench for cellular automata on the heptagrid.",
    epilog=example("hepta check margenstern6-complete"),
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command(epilog=check.EXAMPLE)(check.check)
app.command(epilog=run.EXAMPLE, context_settings=PLUGIN_OPTIONS)(run.run)
app.command(epilog=explain.EXAMPLE)(explain.explain)
app.command(epilog=edit.EXAMPLE)(edit.edit)
app.command(epilog=export.EXAMPLE, context_settings=PLUGIN_OPTIONS)(export.export)
app.command(epilog=report.EXAMPLE)(report.report)
app.command("import", epilog=importing.EXAMPLE, context_settings=PLUGIN_OPTIONS)(importing.import_)
app.add_typer(rules.app, name="rules")
app.add_typer(machine.app, name="machine")
app.add_typer(plugins.app, name="plugins")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hepta-kit {hepta_kit.__version__}")
        raise typer.Exit


@app.callback()
def _global_options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
    disable_plugin: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Do not load this plugin.")
    ] = None,
) -> None:
    if disable_plugin:
        from hepta_kit.hooks.registry import DISABLE_VARIABLE

        os.environ[DISABLE_VARIABLE] = ",".join(
            [os.environ.get(DISABLE_VARIABLE, ""), *disable_plugin]
        )


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


_MESSAGES = _Messages()


def _failure_data(error: Exception) -> dict[str, object]:
    data: dict[str, object] = {"error": str(error)}
    if isinstance(error, hepta_kit.ConflictError):
        data["conflicts"] = [{"rules": [str(c.first), str(c.second)]} for c in error.conflicts]
    if isinstance(error, hepta_kit.MissingRuleError):
        from hepta_kit.checking.messages import missing_data

        data["missing"] = missing_data(error.missing)
    return data


def main(arguments: list[str] | None = None) -> None:
    """Run `hepta`. Always ends in `SystemExit`."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    logging.getLogger("hepta_kit").addHandler(_MESSAGES)
    # Large patterns are millions of small objects, which the default would scan again and again.
    gc.set_threshold(200_000, 20, 100)
    try:
        app(arguments, prog_name="hepta")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except MemoryError:
        say("error: out of memory; lower --max-cells, or use a smaller input")
        sys.exit(UNUSABLE)
    except Exception as error:
        if not isinstance(error, hepta_kit.HeptaError):
            raise
        is_failure = isinstance(error, hepta_kit.AutomatonError)
        say(str(error) if is_failure else f"error: {error}".replace("\n", "\n       "))
        if "--json" in arguments:
            print(json.dumps(_failure_data(error)))
        sys.exit(FAILED if is_failure else UNUSABLE)
