from collections import Counter
from itertools import combinations_with_replacement

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rig.adjust.stacks import best_stack, changes, stackable

CATALOGUE = (0.025, 0.1, 0.15, 0.2, 0.25, 0.3, 0.5, 1.0)


@pytest.mark.parametrize(
    ("thickness", "sizes", "fitted", "stack"),
    [
        (0, CATALOGUE, (0.1,), ()),
        (0.1 + 0.2, CATALOGUE, (0.2, 0.1), (0.2, 0.1)),
        (0.35, CATALOGUE, (0.2, 0.1, 0.025), (0.2, 0.1, 0.025, 0.025)),
        (0.3, CATALOGUE, (0.2, 0.025, 0.025, 0.025, 0.025), (0.25, 0.025, 0.025)),
        (0.075, CATALOGUE, (), (0.025, 0.025, 0.025)),
        (0.4, CATALOGUE, (), (0.3, 0.1)),
        (0.4, CATALOGUE, (0.25, 0.025), (0.25, 0.15)),
        (0.4, CATALOGUE, (0.2,), (0.2, 0.2)),
        (0.6, (0.1, 0.3, 0.4), (), (0.3, 0.3)),  # thickest first would take three
        (0.4, (0.2,), (0.3, 0.1), (0.2, 0.2)),
        (5, CATALOGUE, (), (1.0,) * 5),
    ],
)
def test_least_handling_within_a_sensible_number_of_shims(thickness, sizes, fitted, stack):
    assert best_stack(thickness, sizes, fitted) == stack


@pytest.mark.parametrize("thickness", [0.03, 0.0251, -0.025, 5.025, float("nan"), float("inf")])
def test_what_cannot_be_stacked(thickness):
    assert best_stack(thickness, CATALOGUE) is None


def test_changes_count_equal_leaves():
    assert changes((0.3, 0.025, 0.025), (0.025, 0.1, 0.25)) == ((0.3, 0.025), (0.25, 0.1))


def test_stackable_lists_thicknesses_with_their_leaves():
    thicknesses, leaves = stackable((0.2, 0.5))
    assert list(thicknesses[:6]) == [0, 0.2, 0.4, 0.5, 0.6, 0.7]
    assert list(leaves[:6]) == [0, 1, 2, 1, 3, 2]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.sets(st.integers(3, 15), min_size=1, max_size=4), st.integers(0, 30), st.data())
def test_agrees_with_trying_every_stack(sizes, total, data):
    fitted = data.draw(st.lists(st.sampled_from(sorted(sizes)), max_size=5))

    def cost(stack):
        return (Counter(fitted) - Counter(stack)).total() + (
            Counter(stack) - Counter(fitted)
        ).total()

    every = [s for n in range(11) for s in combinations_with_replacement(sizes, n)]
    right = [stack for stack in every if sum(stack) == total]
    found = best_stack(total / 100, [s / 100 for s in sizes], tuple(s / 100 for s in fitted))
    if right:
        leaves = [round(leaf * 100) for leaf in found]
        assert sum(leaves) == total
        sensible = [stack for stack in right if len(stack) <= min(map(len, right)) + 2]
        assert len(leaves) <= min(map(len, right)) + 2
        assert cost(leaves) == min(map(cost, sensible))
    else:
        assert found is None
