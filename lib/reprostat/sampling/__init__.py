"""The methods of Part IV: survey designs, their estimators, and exact design errors."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
