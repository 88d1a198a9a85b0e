"""How long completion takes: on the published table, and with ten motion rules deleted."""

import random
import time

import hepta_kit as hk

SEEDS = range(20)
DELETED = 10
BUDGET = 60


def attempt(label: str, rules: hk.RuleSet, budget: float) -> bool:
    """Complete a table, print how that went, and say whether the result passes its check."""
    started = time.perf_counter()
    result = hk.complete(rules, budget)
    seconds = time.perf_counter() - started
    passed = result.status == "complete" and hk.check(rules.with_rules(result.added)).passed
    print(f"{label:14} {seconds:6.2f} s  {'passes' if passed else 'FAILS '}  {result.summary}")
    return passed


def main() -> None:
    attempt("margenstern6", hk.load_rules("margenstern6"), 10)
    whole = hk.load_rules("margenstern6-complete")
    moving = [rule.number for rule in whole if rule.changes_state]
    solved = 0
    for seed in SEEDS:
        holed = whole.without_rules(random.Random(seed).sample(moving, DELETED))
        if attempt(f"seed {seed}", holed, BUDGET):
            solved += 1
    print(f"{solved} of {len(SEEDS)} seeds completed within {BUDGET} s (target: 19)")


if __name__ == "__main__":
    main()
