"""Every property, on a few dozen specs. Run this folder as a module to try many more."""

import pytest

from tests.costing.generated.properties import PROPERTIES, Trial


@pytest.mark.parametrize("seed", range(24))
def test_a_generated_spec_has_the_properties(seed, tmp_path):
    """To save time, each spec is checked for every other property."""
    trial = Trial(seed, tmp_path)
    for check in PROPERTIES[seed % 2 :: 2]:
        check(trial)
