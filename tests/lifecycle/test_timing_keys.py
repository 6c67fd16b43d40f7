"""An optional key of `timing` is refused by every model that does not list it."""

import pytest

from housingcli import api
from housingcli.errors import InputError
from housingcli.spec.timing import Timing


def test_an_optional_key_counts_only_when_it_is_used():
    assert Timing(grandfather=False, phase_in=5).optional_keys == []
    assert Timing(grandfather=False).is_immediate
    assert Timing(grandfather=True).optional_keys == ["grandfather"]
    assert not Timing(grandfather=True).is_immediate


@pytest.mark.parametrize("path", [False, True])
@pytest.mark.parametrize("example", ["england", "helsinki", "netherlands", "ontario", "us-credit"])
def test_other_models_refuse_to_grandfather(example, path):
    reforms = {"trial": {"timing": {"grandfather": True}}}
    with pytest.raises(InputError, match=r"cannot honour this\. These can: lifecycle") as refusal:
        api.counterfactual(example, "trial", path=path, overrides={"reforms": reforms})
    assert "reforms.trial.timing.grandfather" in str(refusal.value)
