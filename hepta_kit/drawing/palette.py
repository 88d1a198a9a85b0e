"""Colours for states."""

import colorsys

from hepta_kit.drawing.shapes import INK
from hepta_kit.errors import InputError, unknown
from hepta_kit.model.rules.states import States

PALETTES = ("own", "print", "grey")
_DARKEST = 22.0


def channels(colour: str) -> tuple[float, float, float]:
    red, green, blue = (value / 255 for value in bytes.fromhex(colour[1:]))
    return red, green, blue


def _spell(rgb: tuple[float, float, float]) -> str:
    return "#" + bytes(round(255 * value) for value in rgb).hex()


def lightness(colour: str) -> float:
    """CIE L*, from 0 to 100."""
    linear = (v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in channels(colour))
    luminance: float = sum(w * v for w, v in zip((0.2126, 0.7152, 0.0722), linear, strict=True))
    return 116 * float(luminance ** (1 / 3)) - 16 if luminance > 0.008856 else 903.3 * luminance


def ink_on(colour: str) -> str:
    """A text colour that can be read on `colour`."""
    return INK if lightness(colour) > 52 else "#ffffff"


def _with_lightness(colour: str, wanted: float, keep_hue: bool) -> str:
    hue, _, saturation = colorsys.rgb_to_hls(*channels(colour))
    low, high = 0.0, 1.0
    for _ in range(16):
        middle = (low + high) / 2
        result = _spell(colorsys.hls_to_rgb(hue, middle, saturation * keep_hue))
        low, high = (middle, high) if lightness(result) < wanted else (low, middle)
    return result


def colours(states: States, palette: str = "own") -> dict[str, str]:
    """A colour for each state.

    `print` keeps the hues but spaces the lightnesses evenly, so that states differ in greyscale
    and with any colour blindness. `grey` is the same without the hues.
    """
    if palette not in PALETTES:
        raise InputError(unknown("palette", palette, PALETTES))
    own = {state.letter: state.colour for state in states}
    if palette == "own":
        return own
    others = sorted(own.keys() - {states.quiescent}, key=lambda x: (-lightness(own[x]), x))
    gap = (100 - _DARKEST) / max(len(others), 1)
    return {states.quiescent: "#ffffff"} | {
        letter: _with_lightness(own[letter], 100 - rank * gap, palette == "print")
        for rank, letter in enumerate(others, 1)
    }
