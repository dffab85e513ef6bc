"""What pyproject.toml cannot say: data files move inside the package, and the hot modules compile."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parent
DATA_DIRS = ("config", "fix_dictionaries")
NOT_SHIPPED = shutil.ignore_patterns("__pycache__", "_compiled", ".*")
WANTS_COMPILING = os.environ.get("VENUESIM_COMPILE") != "0"


class BuildPackage(build_py):
    def run(self) -> None:
        package = ROOT / "simulator"
        if not self.editable_mode:
            package = Path(self.build_lib, "simulator").resolve()
            shutil.rmtree(package, ignore_errors=True)  # an earlier build may hold files since deleted
            shutil.copytree(ROOT / "simulator", package, ignore=NOT_SHIPPED)
            for name in DATA_DIRS:
                shutil.copytree(ROOT / name, package / "_data" / name, ignore=NOT_SHIPPED)
        elif not WANTS_COMPILING:
            return
        command = [sys.executable, "-m", "build_tools.compile", str(package / "_compiled")]
        subprocess.run(command, cwd=ROOT, check=True)


class PlatformDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        """Gives the wheel a platform tag."""
        return WANTS_COMPILING


setup(cmdclass={"build_py": BuildPackage}, distclass=PlatformDistribution)
