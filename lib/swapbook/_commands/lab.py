"""`swapbook lab`: open JupyterLab on a copy of the workbook."""

import secrets
from pathlib import Path

from jupyterlab.labapp import LabApp

from swapbook._commands.init import copy_workbook
from swapbook._commands.kernel import OwnKernelOnly
from swapbook._commands.notebooks import enclosing_workbook

DEFAULT_FOLDER = Path("swapbook-workbook")


def open_lab(folder: Path | None, jupyter_options: list[str]) -> None:
    folder = folder or enclosing_workbook() or DEFAULT_FOLDER
    copy_workbook(folder)
    server = LabApp.initialize_server(argv=server_arguments(folder, jupyter_options))
    # Jupyter prints the token in its address only if it thinks it made the token itself.
    server.identity_provider.token_generated = True
    server.start()


def server_arguments(folder: Path, jupyter_options: list[str]) -> list[str]:
    """Our settings, which outrank the user's Jupyter configuration but not their options."""
    settings = {
        "ServerApp.ip": "127.0.0.1",
        "IdentityProvider.token": secrets.token_hex(24),
        "ServerApp.root_dir": folder.resolve(),
        "ServerApp.kernel_spec_manager_class": f"{OwnKernelOnly.__module__}.OwnKernelOnly",
        # Jupyter silently drops a larger upload, before the reader can say that it is too large.
        "ServerApp.tornado_settings": {"websocket_max_message_size": 100_000_000},
        "LabApp.default_url": "/lab/tree/notebooks/00_start_here.ipynb",
    }
    names = [option.lstrip("-").partition("=")[0] for option in jupyter_options]
    given = {LabApp.aliases.get(name, name) for name in names}
    ours = [f"--{name}={value}" for name, value in settings.items() if name not in given]
    return [*ours, *jupyter_options]
