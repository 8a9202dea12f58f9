"""Output files: checks before the work starts, and writing whole or not at all."""

import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from catalogue.core.errors import InputError

# The paths of open file descriptors. The file behind one must not be replaced or truncated.
_DESCRIPTOR_PATH = re.compile(r"/dev/(stdout|stderr|fd/\d+)|/proc/\w+/fd/\d+")


def check_output_path(path: Path | None, input_paths: Iterable[str | None] = ()) -> None:
    """Raise `InputError` if `path` cannot be written, or is one of the command's input files.

    Call it before long work, so that no result is lost. The input path "-" is standard input.
    """
    if path is None:
        return
    directory = path.resolve().parent
    if path.is_dir() or not directory.is_dir():
        cause = "it is a directory" if path.is_dir() else f"there is no directory {directory}"
        raise InputError(f"cannot write {path}: {cause}")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: Permission denied")
    for input_path in filter(None, input_paths):
        if _is_same_file(path, input_path):
            name = "standard input" if input_path == "-" else f"the input {input_path}"
            raise InputError(f"cannot write {path}: it is {name}. Choose another output path")


def check_no_overwrite(path: Path, example_name: str, *, replace: bool) -> None:
    """Raise `InputError` if writing `path` would discard data and `replace` is false."""
    if path.is_dir():
        raise InputError(f"{path} is a directory; name a file, such as {path / example_name}")
    is_stream = path.is_fifo() or path.is_char_device() or _is_descriptor(path)
    if path.exists() and not (replace or is_stream):
        raise InputError(f"{path} exists. Choose another name, or add --replace")
    check_output_path(path)


@contextmanager
def write_atomically(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write, whose content goes to `path` if the block succeeds.

    Symbolic links are followed, and an existing file keeps its mode and owner. The temporary file
    is renamed where that changes nothing else. Otherwise, as for a FIFO, a device or a file with
    hard links, its content is copied into `path`.
    """
    try:
        target = path.resolve()
        is_renamed = not _is_descriptor(path) and _is_replaceable(target)
        parent = target.parent if is_renamed else None
        with tempfile.TemporaryDirectory(dir=parent, prefix=".mer-") as directory:
            yield (temporary := Path(directory, path.name))
            with temporary.open("rb") as source:
                if is_renamed and _copy_permissions(target, temporary):
                    os.fsync(source.fileno())
                    temporary.replace(target)
                else:
                    with path.open("ab" if _is_descriptor(path) else "wb") as destination:
                        shutil.copyfileobj(source, destination)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _is_same_file(path: Path, input_path: str) -> bool:
    try:
        input_status = os.fstat(0) if input_path == "-" else Path(input_path).stat()
        return path.is_file() and os.path.samestat(path.stat(), input_status)
    except OSError:  # The reader reports an input that cannot be opened.
        return False


def _is_descriptor(path: Path) -> bool:
    return _DESCRIPTOR_PATH.fullmatch(str(path.absolute())) is not None


def _is_replaceable(target: Path) -> bool:
    try:
        status = target.stat()
    except FileNotFoundError:
        return True
    is_writable = os.access(target, os.W_OK) and os.access(target.parent, os.W_OK)
    return stat.S_ISREG(status.st_mode) and status.st_nlink == 1 and is_writable


def _copy_permissions(source: Path, destination: Path) -> bool:
    """Copy the owner, group, mode and ACL, if `source` exists. Return False if not permitted."""
    try:
        status = source.stat()
        os.chown(destination, status.st_uid, status.st_gid)
        shutil.copystat(source, destination)
        os.utime(destination)
    except FileNotFoundError:
        pass
    except PermissionError:
        return False
    return True
