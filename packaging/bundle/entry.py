"""Where the bundled program starts, and with it every process of a pool."""

import multiprocessing
import os
import socket
import sys

import processor

if __name__ == "__main__":
    # pvlib imports urllib3, which otherwise binds a socket to learn whether IPv6 works.
    socket.has_ipv6 = False
    os.environ["NUMBA_CACHE_LOCATOR_CLASSES"] = "kernel_cache.BundleLocator"
    if "NUMBA_CPU_NAME" not in os.environ and (usable := processor.families()):
        os.environ.update(processor.variables(usable[0]))
    if sys.stdout is None or sys.stderr is None:  # Windows gives a windowed program neither.
        sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")  # noqa: PTH123, SIM115
    multiprocessing.freeze_support()

    from pvdesigner.cli.main import main

    sys.exit(main())
