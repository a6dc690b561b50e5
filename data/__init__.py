"""Users' files and the bundled tables, as tidy pandas objects. Knows no economy."""

import lazy_loader

# Names load on first use, so that `--help` does not wait for pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
