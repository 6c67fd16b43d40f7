import re

from hypothesis import given
from hypothesis import strategies as st

from housingcli.data.formats.block_scan import regular_lines

FIELD = r'(?:"(?:[^"]|"")*"|[^",]*)'
CELLS = st.sampled_from(["", "12", "x" * 37, '"a,b"', '""', '"say ""é"""', '5"', '"a"b', '"open'])
GOOD = st.lists(CELLS.filter(lambda cell: re.fullmatch(FIELD, cell)), min_size=3, max_size=3)


@given(st.lists(GOOD, max_size=9), st.lists(CELLS, min_size=2, max_size=4), st.lists(GOOD))
def test_the_bit_test_agrees_with_a_pattern(before, row, after):
    lines = [",".join(cells) for cells in (*before, row, *after)]
    is_regular = all(re.fullmatch(f"{FIELD},{FIELD},{FIELD}", line) for line in lines)
    found = regular_lines("".join(f"{line}\n" for line in lines).encode(), ",", 3)
    assert found == (len(lines) if is_regular else None)
