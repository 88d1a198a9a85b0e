"""The search for next states that make a group of scenarios pass."""

from collections.abc import Generator, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from hepta_kit.authoring.probe import Choices, Pause, Prober
from hepta_kit.scenarios.bench import Bench

Search = Generator[None, None, Choices | None]
"""Yields after each try, so that its caller keeps the time. Returns None if nothing works."""


class Task(NamedTuple):
    """A scenario, run up to the first choice."""

    bench: Bench
    pause: Pause


class _Node(NamedTuple):
    task: int
    pause: Pause
    choices: Choices
    cost: int


def changes_in(choices: Choices) -> int:
    return sum(neighbourhood[0] != state for neighbourhood, state in choices.items())


def deepen(
    prober: Prober, tasks: Sequence[Task], letters: str, rule_cost: int, below: list[int]
) -> Search:
    """The cheapest choices, by iterative deepening.

    A rule costs `rule_cost`, and 1 more if it changes the state. `below` may be given a number
    at any time, after which only costs under it are of interest.
    """
    for bound in count():
        was_cut = False
        stack: list[Iterator[_Node]] = [iter([_Node(0, tasks[0].pause, {}, 0)])]
        while stack:
            if below and bound >= below[0]:
                return None
            node = next(stack[-1], None)
            if node is None:
                stack.pop()
                continue
            index, result = (
                node.task,
                prober.resume(tasks[node.task].bench, node.pause, node.choices),
            )
            while result is True and index + 1 < len(tasks):
                index += 1
                result = prober.resume(*tasks[index], node.choices)
            yield
            if result is True:
                return node.choices
            if result is False:
                continue
            waiting = list(
                dict.fromkeys(x for x in result.undecided.values() if x not in node.choices)
            )
            spare = bound - node.cost - rule_cost * len(waiting)
            was_cut |= spare < 1
            if spare >= 0:
                paused = _Node(index, result, node.choices, node.cost)
                stack.append(_branches(paused, waiting, letters if spare else "", rule_cost))
        if not was_cut:
            break
    return None


def _branches(node: _Node, waiting: list[str], letters: str, rule_cost: int) -> Iterator[_Node]:
    """Every waiting cell keeps its state; or else some first one of them does not."""
    yield node._replace(
        choices={**node.choices, **{x: x[0] for x in waiting}},
        cost=node.cost + rule_cost * len(waiting),
    )
    for index, neighbourhood in enumerate(waiting):
        kept = {**node.choices, **{x: x[0] for x in waiting[:index]}}
        for state in letters.replace(neighbourhood[0], ""):
            cost = node.cost + rule_cost * (index + 1) + 1
            yield node._replace(choices={**kept, neighbourhood: state}, cost=cost)
