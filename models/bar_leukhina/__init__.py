"""Bar and Leukhina (2010): adult mortality, the passing on of knowledge, and England's take-off."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
