"""The mark on a plugin's hooks. It imports little, as `hepta --help` loads some plugins."""

import pluggy

PROJECT = "hepta_kit"
"""The name of the marks, and of the group of entry points that names plugins."""

HELP_GROUP = "hepta_kit.commands"
"""A second group of entry points, for the plugins whose commands `hepta --help` is to list."""

hookimpl = pluggy.HookimplMarker(PROJECT)
