"""Where the shipped data files are: beside the package in a checkout, inside it once installed."""

from pathlib import Path
from typing import Final

_PACKAGE_DIR: Final = Path(__file__).resolve().parent
_DATA_DIR: Final = _PACKAGE_DIR / "_data" if (_PACKAGE_DIR / "_data").is_dir() else _PACKAGE_DIR.parent

CONFIG_DIR: Final = _DATA_DIR / "config"
DICTIONARY_DIR: Final = _DATA_DIR / "fix_dictionaries"
