"""Run notebooks on this environment's Python."""

from jupyter_client.kernelspec import KernelSpecManager


class OwnKernelOnly(KernelSpecManager):
    """Ignores registered kernels: a user's own "python3" would not have swapbook installed."""

    def _kernel_dirs_default(self) -> list[str]:
        # With nowhere to look, Jupyter offers the Python it is running on.
        return []
