"""A finished run as users hold it: a record that can also save and show itself."""

from pathlib import Path

from housingcli.results.record import Record


class Result(Record):
    # The renderers' libraries are slow to import, and many runs need neither.

    def save(self, folder: str | Path, *, plot: bool = False, latex: bool = False) -> list[Path]:
        """Write the summary and the tables, and on request figures and LaTeX.

        They replace an earlier run's files of the same names. No other file is touched.
        """
        from housingcli.results.files import save_result

        return save_result(self, Path(folder), plot=plot, latex=latex)[0]

    def _repr_html_(self) -> str:
        from housingcli.results.html import notebook_html

        return notebook_html(self)

    def __repr__(self) -> str:
        from housingcli.results.terminal import as_text

        return as_text(self)
