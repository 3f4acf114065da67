"""Sorting whole numbers."""

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from solver.support import ranks, stable_order


@given(st.lists(st.integers(0, 5) | st.integers(-(2**61), 2**61)))
@example([2**59, 0, 2**59, 1, 0])
@example([2**60, 0, 2**60, 1, 0])
def test_keys_of_any_size_are_ordered_and_ranked_as_python_does(keys):
    array, distinct = np.array(keys, dtype=np.int64), sorted(set(keys))
    assert stable_order(array).tolist() == sorted(range(len(keys)), key=keys.__getitem__)
    assert ranks(array).tolist() == [distinct.index(key) for key in keys]
