"""The extent of each sheet of an OpenDocument workbook, found without loading it.

The format stores a run of equal cells or rows once, with a count. The workbook reader expands every
sheet as soon as the file is opened, so a file of a few kilobytes can ask for all the memory.
"""

import zipfile
from xml.parsers import expat

from housingcli.data.formats.sheet_scan import Scan, column_letters

_CELLS = ("table:table-cell", "table:covered-table-cell")


def _count(attributes: dict[str, str], name: str) -> int:
    return int(attributes.get(name, 1))


class _Scanner:
    """Follows the XML, keeping track of the row and column that it has reached."""

    def __init__(self) -> None:
        self.scans: dict[str, Scan] = {}
        self.scan = Scan()
        self.row = 0
        self.column = 0
        self.row_copies = 1
        self.cell_copies = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._start_cell(attributes)
        elif tag == "table:table-row":
            self.row_copies = _count(attributes, "table:number-rows-repeated")
            self.row += self.row_copies
            self.column = 0
        elif tag == "table:table":
            self.scan = self.scans[attributes.get("table:name", "")] = Scan()
            self.row = 0
        elif tag == "text:s":
            self.scan.characters += self.cell_copies * _count(attributes, "text:c")

    def _start_cell(self, attributes: dict[str, str]) -> None:
        columns = _count(attributes, "table:number-columns-repeated")
        self.column += columns
        self.cell_copies = 0
        if "office:value-type" not in attributes and "table:formula" not in attributes:
            return
        scan = self.scan
        self.cell_copies = columns * self.row_copies
        scan.cells += self.cell_copies
        for name in ("office:string-value", "table:formula"):
            self.text(attributes.get(name, ""))
        if self.row > scan.last_row[0] or self.column - 1 > scan.last_column[0]:
            cell = f"{column_letters(self.column - 1)}{self.row}"
            scan.last_row = max(scan.last_row, (self.row, cell))
            scan.last_column = max(scan.last_column, (self.column - 1, cell))

    def text(self, text: str) -> None:
        self.scan.characters += self.cell_copies * len(text)


def scan_ods(archive: zipfile.ZipFile | None) -> dict[str, Scan]:
    """The scan of each sheet, by its name. For another format, there are none."""
    if archive is None or "content.xml" not in archive.namelist():
        return {}
    scanner = _Scanner()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = scanner.start
    parser.CharacterDataHandler = scanner.text
    with archive.open("content.xml") as file:
        parser.ParseFile(file)
    return scanner.scans
