import pytest

from housingcli.replication.cells import FAILS, replicable_models, replicate_model


@pytest.mark.parametrize("model", replicable_models())
def test_published_cells_have_the_stated_status(model):
    cells = replicate_model(model)
    assert [cell for cell in cells if cell.status == FAILS] == []
    assert [cell for cell in cells if cell.status != "agrees" and not cell.published.reason] == []
    # A stated disagreement that has gone away is as stale as a failure.
    assert [cell for cell in cells if cell.status == "differs" and cell.is_within_tolerance] == []
