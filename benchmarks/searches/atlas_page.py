"""Write the figures, tables and pictures of docs/atlas.md from the survey in docs/atlas.csv."""

import csv
import re
from collections import Counter
from functools import cache
from typing import NamedTuple

from atlas import SURVEY, rule_names

import hepta_kit as hk
from hepta_kit.exploring.portraits import portrait

PAGE = SURVEY.with_name("atlas.md")
COUNTS = range(8)


class Glider(NamedTuple):
    """A glider, with the births and survivals that it needs and those that it cannot bear."""

    identity: hk.Identity
    found_in: str
    needs: frozenset[str]
    avoids: frozenset[str]

    def works_in(self, name):
        return self.needs <= transitions(name) and self.avoids.isdisjoint(transitions(name))

    def rule_range(self):
        most = {f"{letter}{count}" for letter in "BS" for count in COUNTS} - self.avoids
        return f"`{name_of(self.needs)}` to `{name_of(most)}`"


@cache
def transitions(name):
    """Return the set that a rule such as B2/S34 stands for: B2, S3 and S4."""
    return {part[0] + count for part in name.split("/") for count in part[1:]}


def name_of(chosen):
    parts = ["".join(str(n) for n in COUNTS if f"{letter}{n}" in chosen) for letter in "BS"]
    return "B{}/S{}".format(*parts)


def studied(code, name):
    """Run a glider for a period on the reference stepper, and note every count that it meets."""
    rules = hk.load_rules(name)
    identity = hk.identify(hk.load_pattern(code), rules)
    assert (identity.kind, identity.code) == ("glider", code)
    history = hk.run(identity.pattern, rules, identity.period, record=True)
    fired = {rule for step in range(identity.period) for rule in history.fired[step].values()}
    met = {"0": {"B0"}, "1": set()}
    for rule in fired:
        met[rule.next_state].add(f"{'BS'[int(rule.state)]}{rule.neighbours.count('1')}")
    return Glider(identity, name, frozenset(met["1"]), frozenset(met["0"]))


def gliders_of(rows):
    """Count the copies of each glider. Under other rules, one code may be another glider."""
    copies = Counter()
    for name, code, count in rows:
        known = (each for each in copies if each.identity.code == code and each.works_in(name))
        copies[next(known, None) or studied(code, name)] += int(count)
    return copies


def cover(homes):
    """Choose gliders, each time the one that adds the most rules, until all the rules have one."""
    left = set().union(*homes.values())
    while left:
        glider = max(
            homes, key=lambda each: (len(homes[each] & left), -min(each.identity.populations))
        )
        yield glider, len(homes[glider] & left)
        left -= homes[glider]


def figures(rows, homes):
    speeds = [round(glider.identity.speed, 3) for glider in homes]
    with_gliders = set().union(*homes.values())
    return [
        "| What | How many |",
        "|---|---|",
        f"| rules whose own soups left a glider | {len({name for name, _, _ in rows}):,} |",
        f"| rules in which one of those gliders works | {len(with_gliders):,} |",
        f"| rules in which none was found | {len(rule_names()) - len(with_gliders):,} |",
        f"| different gliders | {len(homes):,} |",
        f"| those that have the top speed of {max(speeds):.3f} | {speeds.count(max(speeds))} |",
    ]


def best(copies, homes):
    by_copies = [glider for glider, _ in copies.most_common()]
    choices = {
        "smallest": min(homes, key=lambda each: (max(each.identity.populations), -copies[each])),
        "commonest": by_copies[0],
        "second commonest": by_copies[1],
        "third commonest": by_copies[2],
        "simplest rule": min(homes, key=lambda each: (len(each.needs), -copies[each])),
        "slowest": min(homes, key=lambda each: (each.identity.speed, -copies[each])),
        "longest period": max(homes, key=lambda each: (each.identity.period, copies[each])),
    }
    lines = ["| Picture | Glider | Rules |", "|---|---|---|"]
    for old in PAGE.parent.glob("pictures/atlas-*.svg"):
        old.unlink()
    for number, glider in enumerate(dict.fromkeys(choices.values()), start=1):
        titles = " and ".join(title for title, chosen in choices.items() if chosen == glider)
        file = f"pictures/atlas-{number}.svg"
        picture = portrait(glider.identity.pattern, hk.load_rules(glider.found_in))
        hk.write_atomically(PAGE.parent / file, picture)
        lines.append(
            f"| ![{glider.identity.code}]({file}) | **{titles.capitalize()}:** "
            f"`{glider.identity.code}`, a {glider.identity} | {glider.rule_range()} |"
        )
    return lines


def ranges(homes):
    lines = ["| Rules | How many | Not in a row above | Glider | Speed |", "|---|---|---|---|---|"]
    for glider, added in cover(homes):
        identity = glider.identity
        lines.append(
            f"| {glider.rule_range()} | {len(homes[glider]):,} | {added:,} | `{identity.code}` "
            f"| {identity.speed:.3f} |"
        )
    return lines


def main():
    with SURVEY.open(newline="") as file:
        _, *rows = csv.reader(file)
    copies = gliders_of(rows)
    names = rule_names()
    homes = {glider: set(filter(glider.works_in, names)) for glider in copies}
    tables = {"figures": figures(rows, homes), "best": best(copies, homes), "ranges": ranges(homes)}
    page = PAGE.read_text("utf-8")
    for name, lines in tables.items():
        marked = rf"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
        page = re.sub(marked, "\n" + "\n".join(lines) + "\n\n", page, count=1)
    hk.write_atomically(PAGE, page)


if __name__ == "__main__":
    main()
