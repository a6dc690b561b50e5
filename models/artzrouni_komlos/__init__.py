"""Artzrouni and Komlos (1985): ten millennia of random crises, and the escape from them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
