"""Census files. They hold codes and counts; each object is identified again when one is read."""

import os
from collections.abc import Mapping
from contextlib import nullcontext, suppress

from hepta_kit.errors import AutomatonError, InputError, shorten
from hepta_kit.exploring.automaton import Automaton
from hepta_kit.exploring.census import MOST_SEED, SOUPS_PER_SEED, Census, census_of, recipe_for
from hepta_kit.exploring.identifying import Cycle, follow
from hepta_kit.exploring.tallies import OUTCOMES, Recipe, Tallies, Tally
from hepta_kit.formats.guard import guarding, in_place
from hepta_kit.formats.text import PathLike, read_text, write_atomically
from hepta_kit.formats.toml.node import Node, each, parse_toml
from hepta_kit.formats.toml.writing import pairs
from hepta_kit.model.codes import parse_code
from hepta_kit.model.rule_set import RuleSet
from hepta_kit.model.rules.table import RuleTable

_FORMAT = 1
_LAST_SOUP = (MOST_SEED + 1) * SOUPS_PER_SEED


def save_census(census: Census, path: PathLike) -> None:
    """Write a census as TOML, atomically. It may replace a census that has been read.

    Args:
        census: What to write.
        path: The file to write, or to replace.

    Examples:
        >>> rules = hk.load_rules("B2/S34")
        >>> hk.save_census(hk.census(rules, 20), "census.toml")
        >>> hk.load_census("census.toml", rules).soups
        20
    """
    rules = census.rules
    about = {"rules": rules.title or rules.name} if isinstance(rules, RuleSet) else {}
    tables: dict[str, Mapping[str, object]] = {
        "census": {**about, "digest": Automaton(rules).digest, **census.settings},
        "soups": {str(seed): count for seed, count in census.seeds.items()},
        "outcomes": census.outcomes,
        "objects": {
            str(tally.identity.code): {"count": tally.count, "soup": tally.soup}
            for tally in census.objects
        },
    }
    lines = [f"format = {_FORMAT}"]
    for name, values in tables.items():
        lines += ["", f"[{name}]", *pairs(values)]
    inputs = rules.files if isinstance(rules, RuleSet) else ()
    with guarding(inputs), in_place() if _holds_a_census(path) else nullcontext():
        write_atomically(path, "\n".join(lines) + "\n")


def _holds_a_census(path: PathLike) -> bool:
    try:
        with in_place():
            return os.path.isfile(path) and parse_toml(read_text(path))["census"].present
    except InputError:
        return False


def load_census(path: PathLike, rules: RuleTable) -> Census:
    """Read a census, and run each of its objects again on the reference stepper.

    Args:
        path: A file that `save_census` wrote.
        rules: The table that the census is of.

    Raises:
        InputError: If the file is damaged, or is of another table.

    Examples:
        >>> rules = hk.load_rules("B2/S34")
        >>> hk.save_census(hk.census(rules, 20), "census.toml")
        >>> hk.census(rules, 50, resume=hk.load_census("census.toml", rules)).soups
        50
    """
    root = parse_toml(read_text(path))
    if not root["census"].present:
        root.fail("this is not a census: there is no [census] table")
    root.only("format", "census", "soups", "outcomes", "objects")
    automaton = Automaton(rules)
    recipe = _read_recipe(root["census"], automaton)
    seeds = dict(each(root["soups"].items(), _read_seed))
    outcomes = root["outcomes"].only(*OUTCOMES)
    tallies = Tallies({name: outcomes[name].whole() for name in OUTCOMES})
    soups = sum(seeds.values())
    if tallies.outcomes.total() != soups:
        outcomes.fail(
            f"these add up to {tallies.outcomes.total():,}, but there are {soups:,} soups"
        )
    for tally in each(root["objects"].items(), lambda item: _read_tally(*item, automaton, recipe)):
        tallies.count(tally)
    return census_of(rules, recipe, seeds, tallies)


def _read_recipe(table: Node, automaton: Automaton) -> Recipe:
    table.only("rules", "digest", "radius", "density", "max_steps", "max_cells", "gliders_only")
    if table["digest"].text() != automaton.digest:
        name = shorten(table["rules"].text("")) or "unnamed rules"
        table["digest"].fail(f"this is a census of {name}, whose table differs from the one given")
    density = table["density"]
    if type(density.value) not in (int, float):
        density.fail("density must be a number")
    with table.blamed():
        return recipe_for(
            automaton.table,
            radius=table["radius"].whole(),
            density=density.value,
            max_steps=table["max_steps"].whole(),
            max_cells=table["max_cells"].whole(),
            gliders_only=table["gliders_only"].flag(),
        )


def _read_seed(item: tuple[str, Node]) -> tuple[int, int]:
    seed, count = item
    if not (seed.isdecimal() and len(seed) <= len(str(MOST_SEED))):
        count.fail(f"a seed is a whole number up to {MOST_SEED:,}, not {shorten(seed)!r}")
    return int(seed), count.whole(most=SOUPS_PER_SEED - 1)


def _read_tally(text: str, node: Node, automaton: Automaton, recipe: Recipe) -> Tally:
    node.only("count", "soup")
    table = automaton.table
    life = None
    if code := parse_code(text):
        with node.blamed(), suppress(AutomatonError):
            pattern = code.pattern(table.tiling).under(table)
            life = follow(pattern, automaton, recipe.max_steps, recipe.max_cells)
    identity = life.standard_identity() if isinstance(life, Cycle) else None
    if identity is None or identity.code != text:
        node.fail(f"{shorten(text)} is not the code of an object of this table")
    return Tally(identity, node["count"].whole(least=1), node["soup"].whole(most=_LAST_SOUP))
