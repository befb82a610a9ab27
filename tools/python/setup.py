"""Builds the C library with the project's own Makefile, and puts it inside the package."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

if TYPE_CHECKING:
    class bdist_wheel(sdist):  # it has no stubs, and any command will do
        def get_tag(self) -> tuple[str, str, str]: ...
else:
    try:
        from setuptools.command.bdist_wheel import bdist_wheel
    except ImportError:  # before setuptools 70.1
        from wheel.bdist_wheel import bdist_wheel

HERE = Path(__file__).resolve().parent
# An sdist has a copy of what it needs from the project's root.
ROOT = HERE / "library" if (HERE / "library").is_dir() else HERE.parent.parent
FOLDERS = ("simd", "core", "domains", "fixpoint")


class BuildLibrary(build_ext):
    def get_ext_filename(self, name: str) -> str:
        return os.path.join(*name.split(".")) + ".so"

    def build_extension(self, extension: Extension) -> None:
        target = Path(self.get_ext_fullpath(extension.name))  # type: ignore[no-untyped-call]
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as build:
            library = f"{build}/libetamu.so"
            subprocess.run(["make", f"-j{os.cpu_count() or 1}", f"BUILD={build}", library],
                           cwd=ROOT, env={"CFLAGS": "-O2", **os.environ, "MAKEFLAGS": ""},
                           check=True)
            shutil.copy(library, target)


class SourceWithLibrary(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        for folder in FOLDERS:
            shutil.copytree(ROOT / folder, Path(base_dir, "library", folder), dirs_exist_ok=True)
        shutil.copy(ROOT / "Makefile", Path(base_dir, "library"))


class WheelForAnyPython(bdist_wheel):
    """ctypes loads the library, so only the platform matters."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(
    version=re.findall(r"^VERSION := (.*)", (ROOT / "Makefile").read_text("utf-8"), re.M)[0],
    packages=["etamu"],
    package_data={"etamu": ["py.typed", "etamu.h"]},
    ext_modules=[Extension("etamu.libetamu", sources=[])],
    cmdclass={"build_ext": BuildLibrary, "sdist": SourceWithLibrary,
              "bdist_wheel": WheelForAnyPython},
)
