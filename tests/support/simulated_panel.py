"""Simulated panels of any size."""

from readlight.demo import panel


def simulated_query(number):
    """Every fourth is about health."""
    return panel.simulated_query(number, f"{'flu symptoms' if number % 4 == 3 else 'garden shed'} {number}")


def simulated_people(count, queries, *arguments, **options):
    return panel.searching_people(count, [simulated_query(number) for number in range(queries)], *arguments, **options)
