"""The `nashnet` command. It is the executable, unless a plug-in may need Python."""

import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ._files import EXECUTABLE

STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}


def main() -> None:
    if not any(word.partition("=")[0] == "--plugin" for word in sys.argv):
        os.execv(EXECUTABLE, ["nashnet", *sys.argv[1:]])

    from . import _core

    # The command reads these signals from a descriptor, which works only if every thread blocks
    # them. NumPy and plug-ins start threads, so they are imported on a thread that does.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    importer = ThreadPoolExecutor(
        1, initializer=signal.pthread_sigmask, initargs=(signal.SIG_BLOCK, STOP_SIGNALS)
    )
    # What a plug-in prints must not spoil the output of --json.
    sys.stdout = sys.stderr
    words = [os.fsencode(word) for word in ["nashnet", *sys.argv[1:]]]
    sys.exit(
        _core.command_line(words, EXECUTABLE, lambda file: importer.submit(load, file).result())
    )


def load(file: Path) -> str:
    """Registers a plug-in's methods for the life of the process. Returns what is wrong, if any."""
    from . import _adapter, _plugins

    try:
        _plugins.load_for_good(file)
    except _plugins.PluginError as error:
        return str(error)
    except BaseException as error:
        lines = _adapter.users_traceback(error).splitlines()
        return "\n    ".join([f"{file}: the plug-in cannot be loaded:", *lines])
    return ""


if __name__ == "__main__":
    main()
