"""Write files into a folder without losing anything the user has done there."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path

from swapbook._commands.errors import CommandError

# What we last wrote, which tells a file the user changed from one that is only out of date.
RECORD = ".swapbook-written.json"


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write each file that is missing or as we left it, keep the others, and say which."""
    if folder.exists() and not folder.is_dir():
        raise CommandError(f"{folder} is a file. Name a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    record = _read_record(folder)
    up_to_date = 0
    try:
        for name, content in files.items():
            path = folder / name
            found = _digest(path.read_bytes()) if path.is_file() else None
            if found == _digest(content):
                up_to_date += 1
            elif os.path.lexists(path) and (found is None or found != record.get(name)):
                print(f"Kept your {path} (rename or delete it to get a new one)")
                continue
            else:
                _replace(path, content)
                print(f"Wrote {path}")
            record[name] = _digest(content)
    finally:
        _replace(folder / RECORD, json.dumps(record, indent=1).encode())
    if up_to_date:
        print(f"Already up to date in {folder}: {up_to_date} of {len(files)} files")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}  # Without a record, every file that differs counts as the user's.


def _replace(path: Path, content: bytes) -> None:
    """In one step, since a half-written file would later pass for one the user changed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
