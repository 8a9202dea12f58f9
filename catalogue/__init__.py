"""A catalogue of minimum edge representatives (MERs) of quantum graph states.

The names in `__init__.pyi` are the public interface. Submodules are internal, and may change.
To follow a lookup through them, start with `service/api.py`.
"""

import lazy_loader

# Each is loaded on first use, so that solving needs no database driver and `mer --help` is quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
