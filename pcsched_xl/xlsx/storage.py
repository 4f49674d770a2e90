"""Getting a workbook's bytes from the disk and back without ever harming the file there."""

import errno
import os
import secrets
import stat
from contextlib import suppress
from pathlib import Path

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import limits


def read_file(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if path.is_dir() else "not an ordinary file"
            raise Refusal(f"{path} is {kind}. Give the name of a workbook.")
        if status.st_size > limits.FILE_BYTES:
            raise Refusal(
                f"{path.name} is too large: the limit is {limits.FILE_BYTES // limits.MEGABYTE} MB."
            )
        return path.read_bytes()
    except FileNotFoundError:
        raise Refusal(f"There is no file {path}.") from None
    except PermissionError:
        raise Refusal(
            f"{path.name} cannot be read: you lack permission, or another program has locked it."
        ) from None
    except OSError as error:
        raise Refusal(f"{path.name} cannot be read: {error.strerror}.") from None


def fingerprint(path: Path) -> tuple[int, int] | None:
    """Differs once someone else has saved the file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def check_writable(path: Path) -> None:
    """Refuse a place that a save would fail at, or should keep away from."""
    try:
        target = path.resolve()
        if not target.parent.is_dir():
            raise Refusal(f"{path.name} cannot be saved: there is no folder {path.parent}.")
        if not os.access(target.parent, os.W_OK):
            raise Refusal(f"{path.name} cannot be saved: the folder {target.parent} is read-only.")
        if target.exists():
            _check_replaceable(target)
    except OSError as error:
        raise Refusal(f"{path.name} cannot be saved: {error.strerror}.") from None


def _check_replaceable(path: Path) -> None:
    if not path.is_file():
        raise Refusal(f"{path} is not a file, so the workbook cannot be saved under that name.")
    if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise Refusal(f"{path.name} is read-only and was left as it is. Save under another name.")
    for program, lock in (("Excel", f"~${path.name}"), ("LibreOffice", f".~lock.{path.name}#")):
        with suppress(OSError):  # The lock's name may be too long to exist.
            if path.with_name(lock).exists():
                raise Refusal(
                    f"{path.name} is open in {program} and was left as it is. Close it, or save "
                    f"under another name. If it is not open, delete the file {lock} beside it."
                )


def write_file(path: Path, data: bytes) -> None:
    """Write beside the file and then swap, so that it is always the old one or the new one."""
    check_writable(path)
    target = path.resolve()
    draft = target.with_name(f".pcsched-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            _copy_permissions(target, draft)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise Refusal(f"{path.name} was not saved: {_cause(error)}. Nothing was changed.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _copy_permissions(source: Path, draft: Path) -> None:
    with suppress(OSError):  # There may be no old file, and some drives have no permissions.
        status = source.stat()
        draft.chmod(stat.S_IMODE(status.st_mode))
        if hasattr(os, "chown"):
            os.chown(draft, status.st_uid, status.st_gid)


def _cause(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full"
    if isinstance(error, PermissionError):
        return "it is open in another program, or you lack permission"
    return (error.strerror or str(error)).lower()
