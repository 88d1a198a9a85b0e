"""Switching plugins off."""

DISABLE_VARIABLE = "HEPTA_DISABLE_PLUGINS"


def disabled_names(setting: str) -> list[str]:
    """Return the names in a value of the environment variable."""
    return [name.strip() for name in setting.split(",")]
