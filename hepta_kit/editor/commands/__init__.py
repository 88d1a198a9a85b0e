"""The requests that change the workspace. Importing this package registers them all."""

from hepta_kit.editor.commands import board, drawing, rules, saving, scenes

__all__ = ["board", "drawing", "rules", "saving", "scenes"]
