"""The data inside a file that may be compressed or in an archive, within a limit on its size."""

import re
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path, PurePosixPath
from typing import IO, Any

from housingcli.data.formats.detection import START, kind_of, not_read
from housingcli.errors import InputError, suggest

MAX_BYTES = 10_000_000_000
MAX_EXPANSION = 200
_ALWAYS_ALLOWED, _MOST_LAYERS, _BLOCK = 1 << 25, 4, 1 << 22
_CODECS = {
    "gzip": "gzip",
    "bzip2": "bz2",
    "xz": "lzma",
    "Zstandard": "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
_PAPERWORK = re.compile(
    r"__macosx|(^|/)(\.[^/]*|[^/]*(read.?me|codebook|licen[cs]e)[^/]*)$|"
    r"\.(pdf|docx?|rtf|md|html?|xml|json|do|dct|sps|sas|sas7bcat|r|py|log|png|jpg|ini|db)$",
    re.IGNORECASE,
)
PACKED_ENDING = re.compile(r"(\.(gz|bz2|xz|zst|zip|tar|tgz))+$", re.IGNORECASE)


@dataclass
class Source:
    path: Path
    stack: ExitStack
    stream: IO[bytes]
    limit: int
    kind: str = "data"
    is_packed: bool = False
    notes: list[str] = field(default_factory=list)

    def require_within_limit(self, size: int) -> None:
        if size > self.limit:
            raise InputError(
                f"{self.path.name} unpacks to more than {self.limit:,} bytes. The limit is "
                f"{MAX_EXPANSION} times the packed size, and {MAX_BYTES:,} bytes."
            )

    def blocks(self, size: int = _BLOCK) -> Iterator[bytes]:
        self.stream.seek(0)
        while block := self.stream.read(size):
            self.require_within_limit(self.stream.tell())
            yield block

    def on_disk(self) -> Path:
        """The unpacked data as a file, for a reader that seeks. A copy is removed afterwards."""
        if not self.is_packed:
            return self.path.resolve()
        with self._blaming_the_temporary_folder():
            copy = Path(self.stack.enter_context(tempfile.TemporaryDirectory())) / "data"
            file = self.stack.enter_context(copy.open("wb", buffering=0))
        for block in self.blocks():
            with self._blaming_the_temporary_folder():
                while block:  # A disk that is nearly full takes only part of a block.
                    block = block[file.write(block) :]
        file.close()
        return copy

    @contextmanager
    def _blaming_the_temporary_folder(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            folder = f" {tempfile.tempdir}" if tempfile.tempdir else ""
            raise InputError(
                f"{self.path.name} cannot be unpacked into the temporary folder{folder} "
                f"({error.strerror}). Make room there, name another folder in the environment "
                "variable TMPDIR, or unpack the file first."
            ) from None

    def _choose(self, names: list[str], stated: str | None) -> str:
        if stated is not None:
            found = [name for name in names if name == stated] or [
                name for name in names if PurePosixPath(name).name.casefold() == stated.casefold()
            ]
            if not found:
                hint = suggest(stated, names, "files in it")
                raise InputError(f"{self.path.name} holds no '{stated}'. {hint}", "data.member")
        else:
            found = [name for name in names if not _PAPERWORK.search(name)] or names
        if not found:
            raise InputError(f"{self.path.name} is an empty archive.")
        if len(found) > 1:
            listed = ", ".join(found[:12]) + (", ..." if len(found) > 12 else "")
            raise InputError(
                f"{self.path.name} holds several files: {listed}. Name one in "
                "data.member, or for init with --member.",
                "data.member",
            )
        self.notes.append(f"Read {found[0]} from the archive.")
        return found[0]

    def _from_zip(self, member: str | None) -> IO[bytes] | None:
        """The chosen file in the archive, or None for a workbook, which is a zip archive too."""
        archive = self.stack.enter_context(zipfile.ZipFile(self.on_disk()))
        names = [name for name in archive.namelist() if not name.endswith("/")]
        if any(name.startswith(("xl/", "content.xml")) for name in names):
            return None
        if any(name.startswith(("word/", "ppt/", "Index/Document")) for name in names):
            raise not_read(self.path.name, "a Word, PowerPoint or Numbers document")
        chosen = archive.getinfo(self._choose(names, member))
        self.require_within_limit(chosen.file_size)
        try:
            return archive.open(chosen)
        except RuntimeError:
            how = "a password" if chosen.flag_bits & 1 else "an unusual method, such as Deflate64"
            raise not_read(self.path.name, f"zipped with {how}", "Unpack it first.") from None

    def _from_tar(self, member: str | None) -> Any:
        import tarfile

        archive = self.stack.enter_context(tarfile.TarFile(self.on_disk()))
        files = {entry.name: entry for entry in archive if entry.isfile()}
        return archive.extractfile(files[self._choose(list(files), member)])

    def unpack(self, member: str | None) -> None:
        for _ in range(_MOST_LAYERS):
            self.kind = kind_of(self.stream.read(START), self.path.name)
            self.stream.seek(0)
            if self.kind in _CODECS:
                inner = import_module(_CODECS[self.kind]).open(self.stream)
            elif self.kind in ("zip", "tar"):
                inner = (self._from_zip if self.kind == "zip" else self._from_tar)(member)
                member = member if inner is None else None
            else:
                return
            if inner is None:
                self.kind = "workbook"
                return
            self.stream, self.is_packed = self.stack.enter_context(inner), True
        raise not_read(self.path.name, f"packed {_MOST_LAYERS} times over", "Unpack it first.")


@contextmanager
def opened(path: Path) -> Iterator[Source]:
    if not path.is_file():
        raise InputError(f"{path} is a folder." if path.is_dir() else f"there is no file {path}.")
    size = path.stat().st_size
    if size > MAX_BYTES:
        raise InputError(f"{path.name} is larger than {MAX_BYTES:,} bytes, the limit.")
    limit = min(MAX_BYTES, max(MAX_EXPANSION * size, _ALWAYS_ALLOWED))
    with ExitStack() as stack:
        yield Source(path, stack, stack.enter_context(path.open("rb")), limit)
