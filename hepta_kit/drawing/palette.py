"""The colours that states are drawn in."""

import colorsys

from hepta_kit.drawing.shapes import INK, WHITE
from hepta_kit.errors import InputError, unknown
from hepta_kit.floats import add_up
from hepta_kit.model.rules.states import States

PALETTES = ("own", "print", "grey")

# Lightnesses, on the CIE L* scale.
_LIGHTEST = 100.0
_DARKEST = 22.0
_DARKEST_UNDER_INK = 52.0

_LUMINANCE_WEIGHTS = (0.2126, 0.7152, 0.0722)
_BISECTION_STEPS = 16


def channels(colour: str) -> tuple[float, float, float]:
    """Return the red, green and blue of `#rrggbb`, each from 0 to 1."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red / 255, green / 255, blue / 255


def lightness(colour: str) -> float:
    """Measure how light a colour looks, from 0 to 100. This is the L* of CIELAB."""
    weighted = zip(_LUMINANCE_WEIGHTS, channels(colour), strict=True)
    luminance = add_up(weight * _undo_srgb_gamma(channel) for weight, channel in weighted)
    if luminance <= 0.008856:
        return 903.3 * luminance
    return 116 * float(luminance ** (1 / 3)) - 16


def ink_on(colour: str) -> str:
    """Choose a text colour that can be read on `colour`."""
    return INK if lightness(colour) > _DARKEST_UNDER_INK else WHITE


def colours(states: States, palette: str = "own") -> dict[str, str]:
    """Choose a colour for each state's letter.

    `print` keeps the hues but spaces the lightnesses evenly, so that states differ in greyscale
    and with any colour blindness. `grey` is the same without the hues.
    """
    if palette not in PALETTES:
        raise InputError(unknown("palette", palette, PALETTES))
    own = {state.letter: state.colour for state in states}
    if palette == "own":
        return own
    lightest_first = sorted(states.active, key=lambda letter: (-lightness(own[letter]), letter))
    spacing = (_LIGHTEST - _DARKEST) / max(len(lightest_first), 1)
    spaced = {states.quiescent: WHITE}
    for rank, letter in enumerate(lightest_first, 1):
        wanted = _LIGHTEST - rank * spacing
        spaced[letter] = _with_lightness(own[letter], wanted, keep_hue=palette == "print")
    return spaced


def _undo_srgb_gamma(channel: float) -> float:
    if channel <= 0.04045:
        return channel / 12.92
    return float(((channel + 0.055) / 1.055) ** 2.4)


def _with_lightness(colour: str, wanted: float, keep_hue: bool) -> str:
    """Lighten or darken a colour to the wanted L*, by bisection on its HLS lightness."""
    hue, _, saturation = colorsys.rgb_to_hls(*channels(colour))
    if not keep_hue:
        saturation = 0.0
    low = 0.0
    high = 1.0
    for _ in range(_BISECTION_STEPS):
        middle = (low + high) / 2
        rgb = colorsys.hls_to_rgb(hue, middle, saturation)
        candidate = "#" + bytes(round(255 * channel) for channel in rgb).hex()
        if lightness(candidate) < wanted:
            low = middle
        else:
            high = middle
    return candidate
