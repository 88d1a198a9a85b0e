"""The command tree, and the one place where errors become messages and exit statuses."""

import atexit
import gc
import logging
import os
import sys
from contextlib import nullcontext, suppress
from typing import Annotated

import typer

import hepta_kit
from hepta_kit.cli import (
    article,
    check,
    edit,
    explain,
    export,
    importing,
    machine,
    plugins,
    prove,
    report,
    rules,
    run,
)
from hepta_kit.cli.advice import where_options_are
from hepta_kit.cli.console import (
    FAILED,
    INTERRUPTED,
    PLUGIN_OPTIONS,
    UNUSABLE,
    example,
    finish,
    reserving_output,
    say,
)
from hepta_kit.cli.plugin_commands import CommandsWithPlugins
from hepta_kit.cli.streams import discard_unwritable_output, prepare_streams
from hepta_kit.hooks.switches import DISABLE_VARIABLE

_HELP_FLAGS = ["-h", "--help"]

app = typer.Typer(
    cls=CommandsWithPlugins,
    help="A workbench for cellular automata on the heptagrid.",
    epilog=example("hepta check margenstern6-complete"),
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": _HELP_FLAGS},
)
app.command(epilog=check.EXAMPLE)(check.check)
app.command(epilog=run.EXAMPLE, context_settings=PLUGIN_OPTIONS)(run.run)
app.command(epilog=explain.EXAMPLE)(explain.explain)
app.command(epilog=edit.EXAMPLE)(edit.edit)
app.command(epilog=export.EXAMPLE, context_settings=PLUGIN_OPTIONS)(export.export)
app.command(epilog=report.EXAMPLE)(report.report)
app.command(epilog=article.EXAMPLE)(article.article)
app.command(epilog=prove.EXAMPLE)(prove.prove)
app.command("import", epilog=importing.EXAMPLE, context_settings=PLUGIN_OPTIONS)(importing.import_)
app.add_typer(rules.app, name="rules")
app.add_typer(machine.app, name="machine")
app.add_typer(plugins.app, name="plugins")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"hepta-kit {hepta_kit.__version__}")
        raise typer.Exit


def _disable_plugins(names: list[str] | None) -> None:
    # This must be done as the option is read, since the command is then looked for among plugins.
    if names:
        already_disabled = os.environ.get(DISABLE_VARIABLE, "")
        os.environ[DISABLE_VARIABLE] = ",".join([already_disabled, *names])


@app.callback()
def _global_options(
    context: typer.Context,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
    disable_plugin: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", callback=_disable_plugins, help="Do not load this plugin."),
    ] = None,
) -> None:
    from hepta_kit.formats.guard import guarding

    # This is what keeps every command, a plugin's too, from replacing a file that it has read.
    context.with_resource(guarding())


class _Messages(logging.Handler):
    """Shows the library's warnings as plain messages."""

    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


_MESSAGES = _Messages()


def _failure_data(error: Exception) -> dict[str, object]:
    """Return the JSON object of a command that ended in an error."""
    data: dict[str, object] = {"error": str(error)}
    if isinstance(error, hepta_kit.ConflictError):
        data["conflicts"] = [
            {"rules": [str(conflict.first), str(conflict.second)]} for conflict in error.conflicts
        ]
    if isinstance(error, hepta_kit.MissingRuleError):
        from hepta_kit.checking.messages import missing_data

        data["missing"] = missing_data(error.missing)
    return data


def _prepare_process() -> None:
    prepare_streams()
    logging.getLogger("hepta_kit").addHandler(_MESSAGES)
    # Large patterns are millions of small objects, which the default would scan again and again.
    gc.set_threshold(200_000, 20, 100)
    # Nor need they be scanned and freed one by one at the end, which can take as long as the work.
    atexit.register(gc.freeze)


def _report(error: Exception, arguments: list[str], as_json: bool) -> int:
    """Show an error that was raised on purpose, and return the exit status for it."""
    if isinstance(error, hepta_kit.AutomatonError):
        say(str(error))
        status = FAILED
    else:
        prefix = "error: "
        say(prefix + str(error).replace("\n", "\n" + " " * len(prefix)))
        status = UNUSABLE
    for line in where_options_are(str(error), typer.main.get_command(app), arguments):
        say(line)
    if as_json:
        finish(as_json, _failure_data(error))
    return status


def _report_system_error(error: OSError) -> int:
    """Show a failure that the library has not explained, such as a full disk behind `>`."""
    cause = error.strerror or str(error)
    # A pipe is closed when its reader, such as `head`, has had enough.
    if not isinstance(error, BrokenPipeError):
        with suppress(OSError):
            say(f"error: {error.filename or 'the output cannot be written'}: {cause}")
    discard_unwritable_output()
    return UNUSABLE


def _run(arguments: list[str], as_json: bool) -> None:
    try:
        with reserving_output() if as_json else nullcontext():
            app(arguments, prog_name="hepta")
    except Exception as error:
        # An `except HeptaError` would import it on every exit, and slow `--help` down.
        if not isinstance(error, hepta_kit.HeptaError):
            raise
        sys.exit(_report(error, arguments, as_json))
    finally:
        # Output that still waits in a buffer would fail only as Python exits, with a traceback.
        print(end="", flush=True)


def main(arguments: list[str] | None = None) -> None:
    """Run `hepta`. Always ends in `SystemExit`."""
    if arguments is None:
        arguments = sys.argv[1:]
    _prepare_process()
    wants_help = any(flag in arguments for flag in _HELP_FLAGS)
    as_json = "--json" in arguments and not wants_help
    try:
        _run(arguments, as_json)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except MemoryError:
        say("error: out of memory; use a smaller input")
        sys.exit(UNUSABLE)
    except OSError as error:
        sys.exit(_report_system_error(error))
