"""The search for next states that make a group of scenarios pass."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from typing import NamedTuple

from hepta_kit.authoring.completion.costs import CostModel, Option
from hepta_kit.authoring.completion.partial_run import Choices, PartialRunner, Pause
from hepta_kit.checking.bench import Bench

Search = Generator[int, None, Choices | None]
"""Yields its bound on the cost after each try, so that its caller can keep the time. It returns
the cheapest choices, or None if none work at any cost."""


class Task(NamedTuple):
    """A scenario, run up to its first choice."""

    bench: Bench
    pause: Pause

    @property
    def name(self) -> str:
        return self.bench.scenario.name


class _Node(NamedTuple):
    """Choices that pass the tasks before `task_index`, and take that one as far as `pause`."""

    task_index: int
    pause: Pause
    choices: Choices
    cost: int

    def choosing(self, choices: Choices, cost: int) -> "_Node":
        """Add more choices to this node, which together have this cost."""
        return _Node(self.task_index, self.pause, {**self.choices, **choices}, self.cost + cost)


def iterative_deepening(runner: PartialRunner, tasks: Sequence[Task], costs: CostModel) -> Search:
    """Depth-first search under a bound on the total cost, which is raised until there is an answer.

    It needs next to no memory. Once the bound has cut nothing off, there is no answer at all.
    """
    root = _Node(0, tasks[0].pause, {}, 0)
    bound = 0
    while True:
        was_cut_off = False
        stack: list[Iterator[_Node]] = [iter([root])]
        while stack:
            node = next(stack[-1], None)
            if node is None:
                stack.pop()
                continue
            reached = _run_on(runner, tasks, node)
            if reached is True:
                return node.choices
            if reached is not False:
                needed = reached.pause.undecided.values()
                waiting = {each: costs(each) for each in needed if each not in node.choices}
                least_cost = sum(options[0].cost for options in waiting.values())
                slack = bound - node.cost - least_cost
                was_cut_off = was_cut_off or _costs_more_than(slack, waiting)
                if slack >= 0:
                    stack.append(_children(reached, waiting, slack))
            yield bound
        if not was_cut_off:
            return None
        bound += 1


def _run_on(runner: PartialRunner, tasks: Sequence[Task], node: _Node) -> _Node | bool:
    """Run the tasks in turn until one needs a choice, or else say whether all of them pass."""
    for index in range(node.task_index, len(tasks)):
        task = tasks[index]
        pause = node.pause if index == node.task_index else task.pause
        result = runner.resume(task.bench, pause, node.choices)
        if result is False:
            return False
        if result is not True:
            return _Node(index, result, node.choices, node.cost)
    return True


def _costs_more_than(slack: int, waiting: Mapping[str, Sequence[Option]]) -> bool:
    """Tell whether some option is dearer than its cheapest rival by more than the slack."""
    return any(options[-1].cost - options[0].cost > slack for options in waiting.values())


def _children(node: _Node, waiting: Mapping[str, Sequence[Option]], slack: int) -> Iterator[_Node]:
    """Branch on which waiting neighbourhood, if any, is the first not to take its cheapest state.

    Those after that first one are left open, so the children cover each case exactly once.
    """
    all_cheapest = {neighbourhood: options[0].state for neighbourhood, options in waiting.items()}
    yield node.choosing(all_cheapest, sum(options[0].cost for options in waiting.values()))

    earlier: dict[str, str] = {}
    earlier_cost = 0
    for neighbourhood, options in waiting.items():
        cheapest = options[0]
        for option in options[1:]:
            if option.cost - cheapest.cost > slack:
                break
            choices = {**earlier, neighbourhood: option.state}
            yield node.choosing(choices, earlier_cost + option.cost)
        earlier[neighbourhood] = cheapest.state
        earlier_cost += cheapest.cost
