import numpy as np
import pytest

from housingcli.numerics.anderson import Anderson


def test_a_slow_linear_map_is_solved_in_about_as_many_steps_as_it_has_dimensions():
    rates = np.array([[0.999, 0.99], [0.9, -0.5]])
    point, mixer = np.zeros((2, 2)), Anderson(4, memory=6, ridge=1e-14)
    for _ in range(12):
        point = mixer.step(point, rates * point + 1)
    assert point == pytest.approx(1 / (1 - rates), rel=1e-8)


def test_a_short_memory_is_reused_and_survives_reaching_the_fixed_point():
    point, mixer = np.array([0.0, 1.0, 2.0]), Anderson(3, memory=2)
    for _ in range(60):
        point = mixer.step(point, np.cos(point))
    assert point == pytest.approx(np.cos(point), abs=1e-14)


def test_the_step_after_a_reset_is_plain():
    mixer = Anderson(1)
    mixer.step(np.array([0.0]), np.array([1.0]))
    mixer.reset()
    assert mixer.step(np.array([1.0]), np.array([1.5])) == [1.5]


def test_riders_follow_the_mix_without_changing_it():
    point, plain, ridden = np.array([0.0, 1.0]), Anderson(2), Anderson(2, riders=2)
    for _ in range(4):
        both = ridden.step(point, np.stack([np.cos(point), 3 * np.cos(point)]))
        point = plain.step(point, np.cos(point))
        assert both == pytest.approx(np.stack([point, 3 * point]))
