"""The sentences that tell a stranger what a page shows, and whose it is."""

from hepta_kit import RuleSet, credit


def title_of(rules: RuleSet) -> str:
    """Return a rule set's title. One that has none is called after its original, if it can be."""
    if rules.title:
        return rules.title
    original = credit(rules).original
    if isinstance(original, RuleSet) and original.title:
        return f"A copy or variant of “{original.title}”"
    return rules.name


def what_it_is(rules: RuleSet) -> str:
    """Describe an automaton and its picture, in a phrase."""
    return (
        f"a cellular automaton with {len(rules.states.letters)} states, on a tiling of the"
        f" hyperbolic plane by cells with {rules.tiling.sides} sides. At each step, each cell's"
        " state and its neighbours' decide its next state. All cells are the same size, though the"
        " picture shrinks them towards its rim"
    )


def opening(rules: RuleSet) -> str:
    """Write the first paragraph of a report."""
    return f"This is {what_it_is(rules)}. {rules.report.summary}".strip()


def byline(rules: RuleSet) -> str:
    """Say where the rules come from, and what ran them."""
    source = f"Source: {rules.source.removesuffix('.')}. " if rules.source else ""
    return f"{source}Drawn by hepta-kit, by running the rule table."
