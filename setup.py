"""Builds under colcon and pip, and compiles the per-cycle path with mypyc where it can."""

import json
import os
import re
import runpy
import sys
from glob import glob
from pathlib import Path

from setuptools import find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

NAME = "tiltphase_gait"
VERSION = re.search(r'__version__ = "(.+)"', Path(NAME, "__init__.py").read_text("utf-8"))[1]
EXTRAS = runpy.run_path(str(Path(NAME, "_extras.py").resolve()))["EXTRAS"]
NATIVE = runpy.run_path(str(Path(NAME, "_native.py").resolve()))
SOURCES = NATIVE["fingerprints"]()
BUILDING = {"build", "build_ext", "install", "develop", "bdist_wheel", "editable_wheel"}


def for_old_mypyc(paths):
    """Return the sources that a mypyc before 1.17 can compile, and flags that it needs.

    It fails on an IntEnum, so such a module stays interpreted. It leaves a class marked `@final`
    as slow as Python's, so it reads copies without that mark.
    """
    compiled, flags = [], []
    for path in paths:
        text = Path(path).read_text("utf-8")
        if "(IntEnum)" not in text:
            copy = Path("build", "without_final", path)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_text(re.sub(r"(?m)^@final$", "", text), "utf-8")
            compiled.append(path)
            flags += ["--shadow-file", path, str(copy)]
    return compiled, flags


def extensions():
    """Return the core's modules, or none and the reason."""
    wanted = os.environ.get("TILTPHASE_INTERPRETED", "0") in ("", "0")
    if not wanted or not BUILDING.intersection(sys.argv):
        return [], ""
    try:
        from mypy.version import __version__ as version
        from mypyc.build import mypycify
    except ImportError:
        return [], "mypy was not installed when it was built"
    release = tuple(map(int, re.findall(r"\d+", version)[:2]))
    if release < (1, 9):
        return [], f"it was built with mypy {version}, and needs 1.9 or newer"
    paths = [f"{NAME}/{path}" for path in SOURCES]
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    try:
        # An old mypyc cannot be given this name, and puts the shared library beside the package.
        grouping = {"group_name": f"{NAME}._core"}
        if release < (1, 17):
            paths, shadows = for_old_mypyc(paths)
            flags, grouping = flags + shadows, {}
        modules = mypycify(
            flags + paths,
            opt_level=os.environ.get("TILTPHASE_OPTIMISATION", "3"),
            debug_level="0",
            **grouping,
        )
    except (Exception, SystemExit) as error:
        return [], f"mypyc {version} failed when it was built ({error!r}); see the build's log"
    for module in modules:
        module.optional = True
        # A newer compiler's warning is no failure. Fused multiply-adds would round differently.
        flags = [flag for flag in module.extra_compile_args if flag != "-Werror"]
        module.extra_compile_args = [*flags, "-ffp-contract=off"]
    return modules, ""


EXTENSIONS, OBSTACLE = extensions()


def record(folders, failure):
    """Note which source was compiled, or why none was."""
    if failure:
        print(f"{NAME}: the core will run interpreted, as {failure}", file=sys.stderr)
    compiled = {"python": sys.implementation.cache_tag, "sources": SOURCES}
    for folder in folders:
        folder.mkdir(parents=True, exist_ok=True)
        text = json.dumps({"failure": failure} if failure else compiled)
        (folder / NATIVE["MANIFEST"]).write_text(text)


class BuildSource(build_py):
    """Without extensions `build_ext` does not run, so the reason is noted here."""

    def run(self):
        super().run()
        if OBSTACLE:
            record([Path(self.build_lib, NAME)], OBSTACLE)


class BuildCore(build_ext):
    """Compiles all or nothing."""

    def run(self):
        folders = [Path(self.build_lib, NAME)] + ([Path(NAME)] if self.inplace else [])
        self.force, self.failure = True, OBSTACLE
        if self.extensions:
            for folder in folders:
                (folder / NATIVE["MANIFEST"]).unlink(missing_ok=True)
            super().run()
        if self.extensions or OBSTACLE:
            record(folders, self.failure)

    def build_extension(self, extension):
        try:
            if not self.failure:
                super().build_extension(extension)
        except Exception as error:
            self.failure = f"the C compiler failed when it was built ({error})"


setup(
    name=NAME,
    version=VERSION,
    description="Bipedal walking with corrective actions in the tilt phase space, for ROS 2",
    license="BSD-3-Clause",
    python_requires=">=3.10",
    packages=find_packages(include=[NAME, f"{NAME}.*"]),
    package_data={
        NAME: ["py.typed"],
        f"{NAME}.robot": ["*.yaml"],
        f"{NAME}.logs.report": ["*.html", "*.js"],
    },
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        *(
            (f"share/{NAME}/{folder}", glob(f"{folder}/*.*"))
            for top in ("config", "launch", "urdf")
            for folder in glob(f"{top}/**/", recursive=True)
            if "__pycache__" not in folder
        ),
    ],
    install_requires=[
        "defusedxml",
        "dynamixel-sdk>=4",
        "numpy>=1.21",
        "pyserial",
        "pyyaml",
        "smbus2>=0.4",
        "tqdm",
        "transforms3d",
    ],
    # `colcon test` picks its runner by the extra `test`.
    extras_require={**EXTRAS, "test": ["pytest", "hypothesis"]},
    entry_points={
        "console_scripts": [
            f"tiltphase = {NAME}.cli.main:main",
            f"imu_filter = {NAME}.nodes.main:imu_filter",
            f"tilt_phase_controller = {NAME}.nodes.main:tilt_phase_controller",
            f"gait = {NAME}.nodes.main:gait",
            f"all_nodes = {NAME}.nodes.main:all_nodes",
            f"recorder = {NAME}.nodes.main:recorder",
            f"twin = {NAME}.sim.live.main:twin",
        ]
    },
    ext_modules=EXTENSIONS,
    cmdclass={"build_py": BuildSource, "build_ext": BuildCore},
    zip_safe=False,
)
