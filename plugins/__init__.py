"""The bundled plugins, installed as `hepta_kit_plugins`. They use the public API only."""
