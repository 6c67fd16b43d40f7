"""What the workbook reader does not tell of an xlsx sheet: its extent, and empty formulas."""

import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from xml.etree import ElementTree

MAX_SPARSE_CELLS = 5_000_000
_CELL = rb'<(?:\w+:)?c\s(?:[^>]*?\s)?r="([A-Z]{1,3})(\d+)"([^>]*)(?<!/)>'
_FILLED = re.compile(_CELL + rb"(?!</)")
_FORMULA = re.compile(
    _CELL + rb"\s*<(?:\w+:)?f\b[^>]*?(?:/>|>([^<]*)</[\w:]+>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)


def _number(letters: bytes) -> int:
    """The place, from 0, of the column with these letters."""
    return reduce(lambda number, code: 26 * number + code - 64, letters, 0) - 1


@dataclass
class Scan:
    cells: int = 0
    last_row: tuple[int, str] = (0, "")
    last_column: tuple[int, str] = (0, "")
    """The last row and the last column, each with the name of a cell that lies there."""
    formulas: dict[int, Counter[bytes]] = field(default_factory=lambda: defaultdict(Counter))
    """By column: how many have no stored value (b""), zero (b"0"), or another."""
    awaits_calculation: bool = False

    @property
    def area(self) -> int:
        return self.last_row[0] * (self.last_column[0] + 1)

    @property
    def is_sparse(self) -> bool:
        """Whether the sheet is too empty to load: every cell up to the farthest takes memory."""
        return self.area > max(MAX_SPARSE_CELLS, 20 * self.cells)

    def lacks_values(self, column: int) -> bool:
        """Whether a column's formulas were never calculated: they store nothing, or only zeros."""
        stored = self.formulas[column]
        return bool(stored[b""]) or (self.awaits_calculation and set(stored) == {b"0"})

    def take(self, xml: bytes) -> None:
        if cells := _FILLED.findall(xml):
            self.cells += len(cells)
            rows_by_column = {letters: row for letters, row, _ in cells}
            for letters, row in rows_by_column.items():
                name = (letters + row).decode()
                self.last_row = max(self.last_row, (int(row), name))
                self.last_column = max(self.last_column, (_number(letters), name))
        if b"</f>" in xml or b":f>" in xml or b"<f " in xml:
            for letters, _, attributes, formula, value in _FORMULA.findall(xml):
                sums_own_column = re.search(
                    rb"\b%b\$?\d*:\$?%b\b|\b%b\$?\d+:" % ((letters,) * 3), formula
                )
                if not sums_own_column:
                    is_other = value not in (b"", b"0") or b't="str"' in attributes
                    self.formulas[_number(letters)][b"other" if is_other else value] += 1


def _whole_cells(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as file:
        rest = b""
        while block := file.read(1 << 22):
            block = rest + block
            end = max(block.rfind(b"</c>"), block.rfind(b":c>"))
            end = end + 4 if end >= 0 else max(len(block) - 10_000, 0)
            yield block[:end]
            rest = block[end:]
        yield rest


def scan_sheet(archive: zipfile.ZipFile | None, sheet: str) -> Scan:
    """The extent and formulas of an xlsx sheet. For another format, the scan is empty."""
    scan = Scan()
    if archive is None or "xl/workbook.xml" not in archive.namelist():
        return scan
    book = archive.read("xl/workbook.xml")
    scan.awaits_calculation = b'fullCalcOnLoad="1"' in book
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for entry in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        if entry.get("name") == sheet:
            target = next(targets[link] for key, link in entry.items() if key.endswith("}id"))
            for xml in _whole_cells(archive, f"xl/{target.lstrip('/').removeprefix('xl/')}"):
                scan.take(xml)
    return scan
