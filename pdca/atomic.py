"""Write a file so that a reader sees the old one or the new one, never a part."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def atomic_path(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an empty temporary file beside `path`, which replaces `path` if all goes well.

    The temporary file is hidden and has the same suffix, for writers that choose a format by
    it. On any failure, Ctrl-C included, it is removed and the old file stays whole. A symbolic
    link is followed, and an old file's permissions are kept.
    """
    named = Path(path)
    if named.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(named))
    if named.exists() and not named.is_file():
        yield named  # A device or a pipe has no contents to protect, and must not be replaced.
        return
    target = Path(os.path.realpath(named))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(named))
    temporary = target.with_name(f".pdca-{secrets.token_hex(6)}{named.suffix}")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, str(temporary)):
            # Name the file that was asked for, not one that the user has never heard of.
            raise OSError(error.errno, error.strerror, str(named)) from error
        raise
    finally:
        with suppress(OSError):
            temporary.unlink()
