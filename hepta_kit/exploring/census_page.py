"""A census as one web page, with a picture of each object."""

from collections.abc import Iterator, Sequence
from html import escape
from urllib.parse import quote

from hepta_kit.exploring.census import Census
from hepta_kit.exploring.identifying import GLIDER, OSCILLATOR, STILL
from hepta_kit.exploring.portraits import portrait
from hepta_kit.exploring.tallies import Tally
from hepta_kit.model.rule_set import RuleSet

_HEADINGS = {GLIDER: "Gliders", OSCILLATOR: "Oscillators", STILL: "Still lifes"}
# Each picture takes some 50 kB. Rarer objects are listed without one.
_PICTURES_PER_KIND = 60
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
ol { display: grid; grid-template-columns: repeat(auto-fill, minmax(13rem, 1fr)); gap: 1.5rem }
ol { list-style: none; padding: 0 }
img { width: 100%; aspect-ratio: 1 }
code { display: block; font-weight: bold; overflow-wrap: anywhere; user-select: all }
small { display: block; color: #555 }
"""


def census_page(census: Census) -> str:
    """Write a census as a web page that needs no other file.

    Args:
        census: What to show. The 60 commonest objects of each kind get a picture.

    Examples:
        >>> page = hk.census_page(hk.census(hk.load_rules("B2/S34"), 5))
        >>> "<h2>Oscillators</h2>" in page
        True
    """
    rules = census.rules
    name = (rules.title or rules.name) if isinstance(rules, RuleSet) else ""
    title = escape(f"Census of {name}" if name else "Census")
    lines = [
        "<!doctype html>",
        '<html lang="en">',
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        f"<title>{title}</title>",
        f"<style>{_STYLE}</style>",
        f"<h1>{title}</h1>",
        f"<p>{escape(census.summary)}</p>",
    ]
    for kind, heading in _HEADINGS.items():
        if tallies := [tally for tally in census.objects if tally.identity.kind == kind]:
            lines += [f"<h2>{heading}</h2>", "<ol>", *_entries(tallies, census), "</ol>"]
    return "\n".join([*lines, "</html>", ""])


def _entries(tallies: Sequence[Tally], census: Census) -> Iterator[str]:
    for rank, tally in enumerate(tallies):
        identity = tally.identity
        picture = ""
        if rank < _PICTURES_PER_KIND:
            address = quote(portrait(identity.pattern, census.rules), safe=" /=:,;")
            picture = f'<img src="data:image/svg+xml,{address}" alt="{identity}">'
        copies = "1 copy" if tally.count == 1 else f"{tally.count:,} copies"
        yield (
            f"<li>{picture}<code>{identity.code}</code>{identity}"
            f"<small>{copies}, first in soup {tally.soup}</small></li>"
        )
