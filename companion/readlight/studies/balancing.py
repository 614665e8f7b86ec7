"""Orders of conditions that balance both position and what came just before."""

import secrets
from collections import Counter
from collections.abc import Iterable, Sequence

from readlight.studies.protocol import Protocol


def williams_orders(count: int) -> list[tuple[int, ...]]:
    """Williams (1949): each condition stands in each place, and follows each other one, equally often.

    That takes one Latin square for an even count, and the square with its mirror image for an odd one.
    """
    first = [(place + 1) // 2 if place % 2 else -(place // 2) for place in range(count)]
    square = [tuple((condition + shift) % count for condition in first) for shift in range(count)]
    return square + [order[::-1] for order in square] if count % 2 and count > 1 else square


def orders_of(protocol: Protocol) -> list[tuple[str, ...]]:
    """One balanced set. Between subjects, an order is a single condition."""
    names = [condition.name for condition in protocol.conditions]
    if protocol.design == "between":
        return [(name,) for name in names]
    return [tuple(names[index] for index in order) for order in williams_orders(len(names))]


def next_order(protocol: Protocol, taken: Iterable[Sequence[str]]) -> tuple[str, ...]:
    """The order that fewest have had, so that a newcomer takes the place of someone who withdrew."""
    uses, orders = Counter(tuple(order) for order in taken), orders_of(protocol)
    if protocol.design == "between":
        # Whoever books the sessions must not be able to choose a person's group.
        secrets.SystemRandom().shuffle(orders)
    return min(orders, key=lambda order: uses[order], default=())


def conditions_by_task(protocol: Protocol, order: Sequence[str]) -> dict[str, str]:
    """The compared tasks keep their order, and fall into equal blocks: one for each condition."""
    compared = [task.name for task in protocol.tasks if task.compared] if order else []
    return {name: order[place * len(order) // len(compared)] for place, name in enumerate(compared)}
