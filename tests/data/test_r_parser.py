"""The quick reader of R data, held to the `rdata` library on the files that come with it."""

import bz2
import gzip
import lzma

import numpy as np
import pytest
import rdata

from housingcli.data.formats import r_parser

_UNPACK = {b"\x1f\x8b": gzip.decompress, b"BZ": bz2.decompress, b"\xfd7": lzma.decompress}
_WORDS = ("dataframe", "altrep", "na_string", "nullable", "encoding", "list.")


def contents(node):
    if node.kind in ("LGL", "INT", "REAL"):
        value = [None if np.isnan(x) else x for x in node.numbers()]
    elif node.kind == "STR":
        value = [text for _, text in node.cells()]
    elif node.kind in ("VEC", "LIST"):
        members = node.value.items() if node.kind == "LIST" else enumerate(node.value)
        value = {name: contents(member) for name, member in members}
    else:
        return None
    return value, {name: contents(member) for name, member in node.attributes.items()}


@pytest.mark.filterwarnings("ignore")
def test_plain_data_is_read_as_the_library_reads_it():
    compared = 0
    for path in rdata.TESTDATA_PATH.rglob("*.rd[as]"):
        if any(word in path.name for word in _WORDS) and "deferred" not in path.name:
            packed = path.read_bytes()
            content = _UNPACK.get(packed[:2], bytes)(packed)
            expected = r_parser._from_library(rdata.parser.parse_data(content).object)
            assert contents(r_parser.parse_r(content, path.name)) == contents(expected), path.name
            compared += 1
    assert compared >= 10
