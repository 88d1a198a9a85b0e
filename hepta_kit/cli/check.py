"""`hepta check`."""

import os
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, Rules, With, example, finish, say

EXAMPLE = example("hepta check margenstern6-complete")
_POLL_SECONDS = 0.2


def check(
    source: Rules,
    gadgets: With = None,
    watch: Annotated[bool, typer.Option("--watch", help="Check again after each save.")] = False,
    engine: Annotated[
        str | None, typer.Option(help="Run scenarios on this engine; unused rules are not counted.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Look for conflicts and missing rules, and run every scenario."""
    from hepta_kit.checking.messages import findings_data, findings_text
    from hepta_kit.formats.sources import locate
    from hepta_kit.formats.spelled_rules import is_spelled_rule

    paths = set() if is_spelled_rule(source) else {locate(source)}

    def check_once() -> None:
        rules = hk.load_rules(source)
        paths.update(map(Path, rules.files))
        findings = hk.check(rules.using(*(gadgets or ())), engine)
        text = findings_text(findings, source)
        if as_json and not findings.passed:
            say(text.rstrip())
        data = findings_data(findings) if as_json else {}
        finish(as_json, data, text, failed=not findings.passed and not watch)

    if watch:
        _watch(check_once, paths)
    else:
        check_once()


def _stamps(paths: Iterable[Path]) -> dict[Path, tuple[int, int, int]]:
    """Return, for each file that exists, some numbers that change when it is saved."""
    stamps = {}
    for path in paths:
        try:
            status = os.stat(path)
        except OSError:
            continue
        stamps[path] = status.st_mtime_ns, status.st_size, status.st_ino
    return stamps


def _watch(action: Callable[[], None], paths: set[Path]) -> None:
    """Run `action` after each change to `paths`, which it may add to, until Ctrl-C."""
    try:
        while True:
            before = _stamps(paths)
            try:
                action()
            except hk.HeptaError as error:
                say(f"error: {error}")
            sys.stdout.flush()
            say(f"[{time.strftime('%H:%M:%S')}] watching for changes; Ctrl-C stops")
            # A save during the action must count, so the older stamps win.
            before = _stamps(paths) | before
            while _stamps(paths) == before:
                time.sleep(_POLL_SECONDS)
            # An editor may save in two writes.
            time.sleep(_POLL_SECONDS)
    except KeyboardInterrupt:
        raise typer.Exit from None
