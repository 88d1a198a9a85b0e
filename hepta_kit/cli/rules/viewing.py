"""`hepta rules show`, `find` and `diff`."""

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
    found, nearest = rules.find(query), []
    if not found:
        [shape, *_] = rules.notation().query(query)
        nearest = rules.nearest(
            f"{shape.cell[0]}-{''.join(place[0] for place in shape.neighbours)}"
        )
        say(
            "\n  ".join(
                ["no rule fits" + "; the nearest are" * bool(nearest), *(r.cite() for r in nearest)]
            )
        )
    report_rules(
        as_json, "rules", rules, found, nearest=[str(rules.minimal_rule(r)) for r in nearest]
    )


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
        sides = ("-", change.before), ("+", change.after)
        lines += [f"{sign} {change.neighbourhood}:{state}" for sign, state in sides if state]
    data = {"same": result.same, **attrs.asdict(result)}
    finish(
        as_json, data, "\n".join(lines) or "they do the same", failed=exit_code and not result.same
    )
