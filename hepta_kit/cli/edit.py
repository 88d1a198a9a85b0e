"""`hepta edit`."""

from contextlib import closing, suppress
from pathlib import Path
from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Rules, example, say

_NEW_FILES = "A name ending in .toml that does not exist yet starts an empty rule set."
EXAMPLE = _NEW_FILES + "\n\n" + example("hepta edit margenstern6")


def edit(
    source: Rules,
    pattern: Annotated[
        Path | None, typer.Option(help="Start with this pattern on the plane.")
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="By default, any free one.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in a browser.")] = True,
) -> None:
    """Open the visual editor."""
    # Imported here, so that the other commands do not wait for the web server to load.
    import webbrowser
    from threading import Thread

    from hepta_kit.editor.plane.scene import Scene
    from hepta_kit.editor.server import serve
    from hepta_kit.editor.storage.files import Files
    from hepta_kit.editor.workspace import Workspace
    from hepta_kit.formats.guard import in_place

    files = Files.open(source)
    start = None
    if pattern:
        cells = hk.load_pattern(pattern, tiling=files.load(files.first_text).rules.tiling)
        is_beside = pattern.resolve().parent == files.folder
        start = Scene(cells, file=pattern.resolve().name if is_beside else "")
    work = Workspace(files, start)

    def announce(url: str) -> None:
        print(url, flush=True)
        path = files.folder / files.name
        is_new_copy = files.source and files.saved is None
        subject = f"a copy of {files.source}, which Save writes to {path}" if is_new_copy else path
        say(f"editing {subject}; Ctrl-C stops the server")
        if browser:
            # Some browsers do not return until they are closed.
            Thread(target=webbrowser.open, args=[url], daemon=True).start()

    # The editor saves what it has opened, and asks before it replaces anything else.
    with in_place(), closing(work), suppress(KeyboardInterrupt):
        serve(work, port, announce)
