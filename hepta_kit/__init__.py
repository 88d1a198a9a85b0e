"""Design, check, run and draw cellular automata on the heptagrid.

`__init__.pyi` lists the whole public API. Each name is imported when it is first used, which
keeps the command line quick to start. Submodules are private, except `hepta_kit.testing`.
"""

import lazy_loader

# Importing this small module is what makes patterns and runs draw themselves in a notebook.
from hepta_kit.formats import notebook as _notebook  # noqa: F401

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
