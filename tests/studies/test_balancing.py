from collections import Counter
from itertools import pairwise, permutations, product

import pytest
from msgspec.structs import replace

from readlight.studies import folders
from readlight.studies.balancing import conditions_by_task, next_order, williams_orders
from readlight.studies.protocol_file import EXAMPLE, parse_protocol, protocol_text


def test_four_conditions_take_the_textbook_square():
    assert williams_orders(4) == [(0, 1, 3, 2), (1, 2, 0, 3), (2, 3, 1, 0), (3, 0, 2, 1)]


@pytest.mark.parametrize("count", range(2, 13))
def test_each_condition_has_each_place_and_each_predecessor_equally_often(count):
    orders, times = williams_orders(count), 1 + count % 2

    places = Counter(place for order in orders for place in enumerate(order))
    neighbours = Counter(pair for order in orders for pair in pairwise(order))

    assert places == dict.fromkeys(product(range(count), repeat=2), times)
    assert neighbours == dict.fromkeys(permutations(range(count), 2), times)


def test_a_newcomer_takes_the_order_of_someone_who_withdrew(home):
    study = folders.create_study(home, "pilot", protocol_text(EXAMPLE))
    people = [folders.enrol(study, t_ms) for t_ms in range(4)]
    assert [each.condition_order[0] for each in people] == ["readlight", "engine", "readlight", "engine"]

    folders.erase_participant(study, people[1].pseudonym)

    assert folders.enrol(study, 5).condition_order == people[1].condition_order


def test_between_subjects_groups_stay_even_and_cannot_be_foreseen():
    protocol = replace(parse_protocol(protocol_text(EXAMPLE)), design="between")
    taken = []
    for _ in range(100):
        taken.append(next_order(protocol, taken))
    pairs = set(zip(taken[::2], taken[1::2], strict=True))
    assert pairs == {(("engine",), ("readlight",)), (("readlight",), ("engine",))}
    assert conditions_by_task(protocol, ("engine",)) == {"mercury": "engine", "phoenix": "engine"}
