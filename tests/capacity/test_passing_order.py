"""The order in which trains pass an area, against its definition taken train by train."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from junctura.capacity.passing_order import passing_order

# The first two movements share no block; the last takes its blocks long before it enters.
INTERVALS_S = np.array([[60, np.nan, 200], [np.nan, 60, 90], [-40, 30, 60]])


@given(st.lists(st.tuples(st.integers(0, 600), st.integers(0, 2)), min_size=1, max_size=12))
def test_the_earliest_train_that_no_other_goes_before_passes_next(trains):
    def goes_before(one, other):
        (time_s, i), (other_s, j) = one, other
        return time_s + INTERVALS_S[i, j] - other_s < other_s + INTERVALS_S[j, i] - time_s

    left, expected = sorted(trains), []
    while left:
        first = next(each for each in left if not any(goes_before(one, each) for one in left))
        left.remove(first)
        expected.append(first[1])
    times_s, movements = np.array(trains).T
    assert passing_order(movements, times_s.astype(float), INTERVALS_S).tolist() == expected
