import pytest

import housingcli
from housingcli import InputError
from housingcli.parsing.overrides import parse_overrides
from housingcli.parsing.yaml_text import dump_yaml, parse_yaml


@pytest.mark.parametrize("text", ["2019.10", "007", "1e3", "2019"])
def test_text_that_looks_like_a_number_keeps_its_spelling(text):
    edits = parse_overrides([f"data.sheet={text}", "data.trim=0.10", "data.types=020"])
    data = housingcli.load_spec("milwaukee", edits).spec.data
    assert (data.sheet, data.trim, data.types) == (text, 0.1, 20)
    assert (type(data.trim), type(data.types)) == (float, int)
    assert parse_yaml(dump_yaml(edits), "")[0] == edits


@pytest.mark.parametrize("anchored", ["x" * 1000, "{" + "x" * 1000 + ": 1}"], ids=["text", "key"])
def test_aliases_of_a_long_text_are_refused(anchored):
    with pytest.raises(InputError, match="aliases expand to more than"):
        parse_yaml(f"a: &a {anchored}\nb: [{'*a, ' * 3000}]", "spec")
