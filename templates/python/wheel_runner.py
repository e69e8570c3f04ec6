"""Loads this pipeline from its wheel: importing a module declares its datasets."""

import builtins
import importlib
import pkgutil

PACKAGE = ""

# The runtime gives these globals to this file alone, and the modules use them bare.
for _name in ("spark", "dbutils"):
    if _name in globals():
        setattr(builtins, _name, globals()[_name])

_package = importlib.import_module(PACKAGE)
for _name in sorted(module.name for module in pkgutil.iter_modules(_package.__path__)):
    importlib.import_module(f"{PACKAGE}.{_name}")
