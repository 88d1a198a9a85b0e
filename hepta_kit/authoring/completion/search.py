"""The search for next states that make a group of scenarios pass."""

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from hepta_kit.authoring.completion.partial_run import Choices, Pause, Prober
from hepta_kit.checking.bench import Bench

Search = Generator[int, None, Choices | None]
"""Yields its cost bound after each try, so that its caller keeps the time. It returns the
cheapest choices, or None if none work at any cost."""

Prices = Callable[[str], Sequence[tuple[int, str]]]
"""For a neighbourhood, every next state with its cost, the cheapest first."""


class Task(NamedTuple):
    """A scenario, run up to the first choice."""

    bench: Bench
    pause: Pause


class _Node(NamedTuple):
    task: int
    pause: Pause
    choices: Choices
    cost: int


def deepen(prober: Prober, tasks: Sequence[Task], prices: Prices) -> Search:
    """Iterative deepening on the total cost, which needs next to no memory."""
    for bound in count():
        was_cut = False
        stack: list[Iterator[_Node]] = [iter([_Node(0, tasks[0].pause, {}, 0)])]
        while stack:
            node = next(stack[-1], None)
            if node is None:
                stack.pop()
                continue
            index, choices = node.task, node.choices
            result = prober.resume(tasks[index].bench, node.pause, choices)
            while result is True and index + 1 < len(tasks):
                index += 1
                result = prober.resume(*tasks[index], choices)
            if result is True:
                return choices
            if result is not False:
                waiting = {x: prices(x) for x in result.undecided.values() if x not in choices}
                spare = bound - node.cost - sum(offers[0][0] for offers in waiting.values())
                was_cut |= any(offers[-1][0] - offers[0][0] > spare for offers in waiting.values())
                if spare >= 0:
                    stack.append(
                        _branches(_Node(index, result, choices, node.cost), waiting, spare)
                    )
            yield bound
        if not was_cut:
            break
    return None


def _branches(
    node: _Node, waiting: dict[str, Sequence[tuple[int, str]]], spare: int
) -> Iterator[_Node]:
    """Every waiting neighbourhood takes its cheapest state; or else some first one does not."""
    cheapest = {neighbourhood: offers[0][1] for neighbourhood, offers in waiting.items()}
    total = sum(offers[0][0] for offers in waiting.values())
    yield node._replace(choices={**node.choices, **cheapest}, cost=node.cost + total)
    choices, cost = dict(node.choices), node.cost
    for neighbourhood, ((least, first), *others) in waiting.items():
        for price, state in others:
            if price - least <= spare:
                yield node._replace(choices={**choices, neighbourhood: state}, cost=cost + price)
        choices[neighbourhood], cost = first, cost + least
