"""What the package carries besides Python."""

from pathlib import Path

EXECUTABLE = Path(__file__).with_name("bin") / "nashnet"


def get_include() -> str:
    """The folder that holds `nashnet/method.hpp`, for compiling a plug-in in C++."""
    return str(Path(__file__).with_name("include"))
