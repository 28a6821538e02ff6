"""`swapbook problems`: a problem set and its answer key, as HTML."""

from pathlib import Path

from swapbook._commands.markdown import markdown_html
from swapbook._commands.page import page
from swapbook._commands.writing import write_files
from swapbook.exercises._problem_sets import problem_set


def write_problems(seed: int, folder: Path) -> None:
    questions, key = problem_set(seed)
    files = {
        f"problems-{seed}.html": page(f"Problem set {seed}", markdown_html(questions)),
        f"problems-{seed}-key.html": page(f"Problem set {seed}: answer key", markdown_html(key)),
    }
    write_files(folder, files)
