"""`hepta rules show`, `find`, `digest` and `diff`."""

from typing import Annotated

import typer

import hepta_kit as hk
from hepta_kit.cli.console import Json, Rules, example, finish, say
from hepta_kit.cli.rules.listing import report_rules

app = typer.Typer()


@app.command(epilog=example("hepta rules show margenstern6 152 17 18"))
def show(
    source: Rules,
    numbers: Annotated[list[int] | None, typer.Argument(metavar="[NUMBER]...")] = None,
    as_json: Json = False,
) -> None:
    """List the rules, or those with some numbers."""
    rules = hk.load_rules(source)
    chosen = rules.numbered(numbers) if numbers else list(rules)
    report_rules(as_json, "rules", rules, chosen)


@app.command(
    epilog=example(
        "hepta rules find margenstern6 Y-BWWYWWW", "hepta rules find margenstern6 'M-*******:B'"
    )
)
def find(
    source: Rules,
    query: Annotated[str, typer.Argument(metavar="QUERY", help="A neighbourhood, rule or scheme.")],
    as_json: Json = False,
) -> None:
    """List the rules that fit a query, under the rule set's symmetry."""
    rules = hk.load_rules(source)
    found = rules.find(query)
    nearest = [] if found else _nearest_to(query, rules)
    if nearest:
        say("no rule fits; the nearest are")
        for rule in nearest:
            say(f"  {rule.cite()}")
    elif not found:
        say("no rule fits")
    spelled = [str(rules.minimal_rule(rule)) for rule in nearest]
    report_rules(as_json, "rules", rules, found, nearest=spelled)


def _nearest_to(query: str, rules: "hk.RuleSet") -> "list[hk.Rule]":
    """Find the rules nearest to a query. Where it allows several states, the first is taken."""
    shape = rules.notation().query(query)[0]
    neighbours = "".join(allowed[0] for allowed in shape.neighbours)
    return rules.nearest(f"{shape.cell[0]}-{neighbours}")


@app.command(epilog=example("hepta rules digest four-states"))
def digest(source: Rules, as_json: Json = False) -> None:
    """Print the SHA-256 by which a proof names the table."""
    found = hk.table_digest(hk.load_rules(source))
    finish(as_json, {"digest": found}, found)


@app.command(epilog=example("hepta rules diff margenstern6 margenstern6-complete"))
def diff(
    before: Annotated[str, typer.Argument(metavar="RULES")],
    after: Annotated[str, typer.Argument(metavar="OTHER")],
    exit_code: Annotated[bool, typer.Option("--exit-code", help="Exit 1 if they differ.")] = False,
    as_json: Json = False,
) -> None:
    """Compare what two rule sets do, however they are written."""
    import attrs

    result = hk.compare_rules(hk.load_rules(before), hk.load_rules(after))
    lines = list(result.notes)
    for change in result.changes:
        if change.before:
            lines.append(f"- {change.neighbourhood}:{change.before}")
        if change.after:
            lines.append(f"+ {change.neighbourhood}:{change.after}")
    data = {"same": result.same, **attrs.asdict(result)}
    text = "\n".join(lines) or "they do the same"
    finish(as_json, data, text, failed=exit_code and not result.same)
