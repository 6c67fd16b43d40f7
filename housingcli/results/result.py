"""A finished run as users hold it: a record that can also save and show itself."""

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from housingcli.results.record import Record

if TYPE_CHECKING:
    import xarray


class Result(Record):
    # The renderers' libraries are slow to import, and many runs need neither.

    @cached_property
    def solution(self) -> "xarray.Dataset | None":
        """The policies, distribution and values behind `solve`, built on first use.

        It is None for other commands, and for a model that has no such arrays.
        """
        if self.findings.solution is None:
            return None
        attributes = {"title": self.title, "basis": "\n".join(self.basis)}
        return self.findings.solution().to_dataset(attributes)

    def save(
        self, folder: str | Path, *, plot: bool = False, latex: bool = False, xlsx: bool = False
    ) -> list[Path]:
        """Write the summary and the tables, and on request figures, LaTeX and a workbook.

        They replace an earlier run's files of the same names. No other file is touched.
        """
        from housingcli.results.files import save_result

        return save_result(self, Path(folder), plot=plot, latex=latex, xlsx=xlsx)[0]

    def _repr_html_(self) -> str:
        from housingcli.results.html import notebook_html

        return notebook_html(self)

    def __repr__(self) -> str:
        from housingcli.results.terminal import as_text

        return as_text(self)
