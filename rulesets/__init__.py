"""The bundled rule sets, installed as `hepta_kit_rulesets`."""
