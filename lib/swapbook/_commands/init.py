"""`swapbook init`: give the user a copy of the workbook."""

from pathlib import Path

from swapbook._commands.notebooks import is_scratch, notebooks_in
from swapbook._commands.writing import write_files
from swapbook._workbook import workbook_root


def copy_workbook(folder: Path) -> None:
    root = workbook_root()
    if folder.resolve() == root:
        print(f"Using the workbook in {root}")
        return
    paths = [*notebooks_in(root), *sorted((root / "data").rglob("*"))]
    files = {
        path.relative_to(root).as_posix(): path.read_bytes()
        for path in paths
        if path.is_file() and not is_scratch(path.relative_to(root))
    }
    write_files(folder, files)
