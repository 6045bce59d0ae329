"""Jupyter Book's own command, in a Python that is set up to run it quickly."""

import atexit
import gc
import sys

if __name__ == "__main__":
    # Sphinx keeps nearly all that it makes, so its searches for garbage are mostly wasted.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Where this is installed, jsonschema spends a second on a grammar of URLs that no page needs.
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]

    from jupyter_book.cli.main import main

    main()
