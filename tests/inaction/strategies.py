"""Parameter values from the whole range that the spec accepts."""

from hypothesis import strategies as st


def powers(low, high):
    return st.floats(low, high).map(lambda power: 10**power)


drifts = st.builds(lambda sign, size: sign * size, st.sampled_from([-1, 0, 1]), powers(-12, -0.31))
