"""The words that a spec and its presets supply for the output."""

from housingcli.law.schedule import parse_law
from housingcli.spec.labels import Labels


def test_a_preset_names_its_tax_unless_the_spec_does():
    law = parse_law("england-2025")
    assert Labels.of({}, law)["transaction_tax"] == "stamp duty"
    assert Labels.of({"transaction_tax": "SDLT"}, law)["transaction_tax"] == "SDLT"


def test_presets_that_disagree_leave_the_general_term():
    law = parse_law(["england-2025", "wales-2024"])
    assert Labels.of({}, law)["transaction_tax"] == "transaction tax"


def test_a_column_is_matched_however_it_is_spelt_and_otherwise_reads_as_words():
    labels = Labels.of({"LA Name": "local authority"}, 0.0)
    assert labels["la name"] == "local authority"
    assert labels["building_class"] == "building class"
