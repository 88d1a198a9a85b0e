"""The requests that change the workspace. Importing this package registers them all."""

from hepta_kit.editor.commands import (
    board,
    drawing,
    gadgets,
    history,
    objects,
    rules,
    saving,
    scenes,
)

__all__ = ["board", "drawing", "gadgets", "history", "objects", "rules", "saving", "scenes"]
