"""What the workbook reader does not tell of an xlsx sheet: its size, and empty formulas."""

import re
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from xml.etree import ElementTree

MAX_SPARSE_CELLS = 5_000_000
MAX_CELLS = 50_000_000
MAX_CHARACTERS = 500_000_000
_SHARED_STRING_CELL = re.compile(rb"""\st=["']s["'][^>]*>\s*<(?:\w+:)?v>(\d+)""")
_SHARED_STRING_START = re.compile(rb"<(?:\w+:)?si[\s>/]")
_TAG = re.compile(rb"<[^>]*>")
_CELL = rb'<(?:\w+:)?c\s(?:[^>]*?\s)?r="([A-Z]{1,3})(\d+)"([^>]*)(?<!/)>'
_FILLED = re.compile(_CELL + rb"(?!</)")
_FORMULA = re.compile(
    _CELL + rb"\s*<(?:\w+:)?f\b[^>]*?(?:/>|>([^<]*)</[\w:]+>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)


def _number(letters: bytes) -> int:
    """The place, from 0, of the column with these letters."""
    return reduce(lambda number, code: 26 * number + code - 64, letters, 0) - 1


def column_letters(place: int) -> str:
    """The letters of the column at this place, counted from 0."""
    before, letter = divmod(place, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)


@dataclass
class Scan:
    cells: int = 0
    characters: int = 0
    """The length of all text once it is loaded, where a file's size does not already bound that."""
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

    @property
    def is_too_large(self) -> bool:
        return self.is_sparse or self.area > MAX_CELLS or self.characters > MAX_CHARACTERS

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


def _shared_string_characters(archive: zipfile.ZipFile, part: str, cells: int) -> int:
    """The text that a sheet's cells take from the table of shared strings, or zero if that cannot
    pass the limit. The file holds each string once, but the reader copies it into every cell."""
    name = next((n for n in archive.namelist() if n.lower() == "xl/sharedstrings.xml"), None)
    if name is None:
        return 0
    strings = _SHARED_STRING_START.split(archive.read(name))[1:]
    if max(map(len, strings), default=0) * cells <= MAX_CHARACTERS:
        return 0
    uses: Counter[int] = Counter()
    for xml in _whole_cells(archive, part):
        uses.update(map(int, _SHARED_STRING_CELL.findall(xml)))
    return sum(uses[place] * len(_TAG.sub(b"", text)) for place, text in enumerate(strings))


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
            part = f"xl/{target.lstrip('/').removeprefix('xl/')}"
            for xml in _whole_cells(archive, part):
                scan.take(xml)
            # Cells need not state their place, and those that do not are missing from the count.
            most_cells = scan.cells or archive.getinfo(part).file_size
            scan.characters = _shared_string_characters(archive, part, most_cells)
    return scan
