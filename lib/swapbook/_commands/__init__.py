"""The `swapbook` command."""

from swapbook._commands.arguments import main

__all__ = ["main"]
