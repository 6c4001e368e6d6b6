"""Local files: checked before they are read, and never left half written."""

import contextlib
import errno
import io
import json
import os
import shutil
import stat
from collections.abc import Iterator
from pathlib import Path

PathLike = str | os.PathLike[str]


def local(path: PathLike) -> Path:
    """`path` as a Path, unless it is a URL."""
    name = os.fsdecode(path)
    scheme, separator, _ = name.partition("://")
    if separator and len(scheme) > 1 and scheme.isalnum():
        raise ValueError(f"{name}: this is a URL, and only local files are read and written")
    return Path(name)


def head(path: Path, size: int = 32) -> bytes:
    """The first bytes of a regular file. A pipe or a device could block for ever."""
    mode = path.stat().st_mode
    if stat.S_ISDIR(mode):
        raise IsADirectoryError(errno.EISDIR, "this is a folder, not a file", str(path))
    if not stat.S_ISREG(mode):
        raise OSError(errno.EINVAL, "this is not a regular file", str(path))
    with path.open("rb") as file:
        return file.read(size)


def is_zarr(path: Path) -> bool:
    """Whether this is the folder of a Zarr array or group."""
    return any(os.path.isfile(path / name) for name in ("zarr.json", ".zarray", ".zgroup"))


def _is_one_zarr_image(path: Path) -> bool:
    """Whether the folder is one array, or an OME-Zarr image that holds its levels and no more."""
    if (path / ".zarray").is_file():
        return True
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
        if (path / "zarr.json").is_file():
            node = json.loads((path / "zarr.json").read_bytes())
            if node["node_type"] == "array":
                return True
            stated = node["attributes"]["ome"]
        else:
            stated = json.loads((path / ".zattrs").read_bytes())
        own = {"zarr.json", ".zattrs", ".zgroup", ".zmetadata", ".DS_Store"}
        own |= {level["path"] for level in stated["multiscales"][0]["datasets"]}
        return own.issuperset(os.listdir(path))
    return False


def check_target(path: Path, *, overwrite: bool) -> None:
    """Raise whatever can be known against writing `path` before the work is done."""
    if path.suffix.lower() == ".zarr" and path.is_dir():
        if not _is_one_zarr_image(path):  # Replacing a folder deletes all that is in it.
            message = "this folder is not one Zarr image, so it is not replaced; give another name"
            raise IsADirectoryError(errno.EISDIR, message, str(path))
        if not overwrite:
            raise _exists(path)
        return
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "this is a folder, not a file", str(path))
    if not path.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "no such folder; create it first", str(path.parent))
    if os.path.lexists(path) and not overwrite:
        raise _exists(path)
    if path.exists() and not path.is_file():
        raise OSError(errno.EINVAL, "this is not a regular file", str(path))
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is read-only", str(path))


@contextlib.contextmanager
def staged(path: Path, *, overwrite: bool) -> Iterator[Path]:
    """Yield a temporary file that becomes `path` if the block succeeds, and else disappears."""
    check_target(path, overwrite=overwrite)
    target = Path(os.path.realpath(path))  # Write through a symbolic link, as `open` does.
    temporary = target.with_name(f".colormorph-{os.urandom(6).hex()}.part")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())  # Some file systems report a full disk only now.
        _publish(temporary, target, overwrite)
    except OSError as error:
        raise OSError(error.errno, error.strerror or f"cannot write: {error}", str(path)) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


class CheckedFile(io.BufferedRandom):
    """A file that every byte must enter through `write`.

    Given a descriptor, Pillow and NumPy write to it themselves, and can miss a full disk.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path, "w+"))

    def fileno(self) -> int:
        raise io.UnsupportedOperation("fileno")


def _publish(temporary: Path, target: Path, overwrite: bool) -> None:
    if overwrite:
        with contextlib.suppress(OSError):
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
        return
    try:
        os.link(temporary, target)  # Unlike a rename, fails if the name was taken meanwhile.
    except OSError:
        if os.path.lexists(target):
            raise _exists(target) from None
        os.replace(temporary, target)  # This file system has no hard links.


def _exists(path: Path) -> FileExistsError:
    message = "the file exists; replace it with overwrite=True"
    return FileExistsError(errno.EEXIST, message, str(path))
