"""Offers the gadgets of gadgets.toml."""

from pathlib import Path

from hepta_kit import GadgetPack, hookimpl, load_gadgets


@hookimpl
def hepta_gadgets() -> list[GadgetPack]:
    return [load_gadgets(Path(__file__).with_name("gadgets.toml"))]
