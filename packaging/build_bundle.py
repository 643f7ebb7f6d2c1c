"""Build dist/pvdesigner, a folder that runs without Python or a network, and an archive of it.

python3 packaging/build_bundle.py
"""

import os
import platform
import runpy
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from environments import ROOT, WINDOWS, Environment, SetupError, requirements, run_script, say
from system_packages import provide

RECIPE = ROOT / "packaging" / "bundle"
_FOLDER = ROOT / "dist" / "pvdesigner"
# These carry large symbol tables. Stripping every library would break those that wheels patched.
_TO_STRIP = (
    "libpython*.so*",
    *(f"{folder}/**/*.so" for folder in ("python3*", "llvmlite", "moocore", "numba", "pymoo")),
)


def archive_path() -> Path:
    version = runpy.run_path(str(ROOT / "pvdesigner" / "base" / "version.py"))["__version__"]
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
    name = f"pvdesigner-{version}-{system}-{platform.machine().lower()}"
    return _FOLDER.with_name(name + (".zip" if WINDOWS else ".tar.gz"))


def build_environment() -> Environment:
    environment = Environment("bundle", requirements("bundle"), linked=False)
    environment.install()
    return environment


def main(words: list[str]) -> int:
    if words:
        say(__doc__)
        return 2
    if not provide("objdump"):
        raise SetupError("the bundle takes its libraries from this system, so it needs them all.")
    environment = build_environment()
    archive_path().unlink(missing_ok=True)
    say("Running PyInstaller, which takes a few minutes.")
    folders = ["--distpath", _FOLDER.parent, "--workpath", ROOT / "build"]
    options = ["--noconfirm", "--clean", "--log-level", "WARN", *folders]
    recipe = RECIPE / "pvdesigner.spec"
    subprocess.run([environment.python, "-m", "PyInstaller", *options, recipe], check=True)
    if sys.platform == "linux":
        libraries = [path for name in _TO_STRIP for path in _FOLDER.glob(f"_internal/{name}")]
        subprocess.run(["strip", "--strip-unneeded", *libraries], check=True)
    _furnish()
    _compile_kernels(environment)
    _pack(archive_path())
    size = sum(path.lstat().st_size for path in _FOLDER.rglob("*"))
    print(f"{_FOLDER}: {size / 1e6:.0f} MB")
    print(f"{archive_path()}: {archive_path().stat().st_size / 1e6:.0f} MB")
    return 0


def _furnish() -> None:
    """Add what a user should find beside the program."""
    if sys.platform == "darwin":  # The application holds all that the plain folder does.
        shutil.rmtree(_FOLDER)
        _FOLDER.mkdir()
        _FOLDER.with_suffix(".app").rename(_FOLDER / "pvdesigner.app")
    shutil.copy(ROOT / "build" / "pvdesigner" / "THIRD-PARTY-NOTICES.txt", _FOLDER)
    shutil.copy(ROOT / "docs" / "reference" / "install.md", _FOLDER / "INSTALL.md")
    if sys.platform == "linux":
        shutil.copy(ROOT / "resources" / "icon.svg", _FOLDER / "pvdesigner.svg")
        shutil.copy(RECIPE / "pvdesigner.desktop", _FOLDER)
        shutil.copy(RECIPE / "add-to-menu.sh", _FOLDER)


def _compile_kernels(environment: Environment) -> None:
    """Let the bundle compile its kernels for each family of processors, and ship them in it."""
    listing = [environment.python, "-c", "import processor; print(*processor.families())"]
    families = subprocess.check_output(listing, cwd=RECIPE, text=True).split()
    variables = runpy.run_path(str(RECIPE / "processor.py"))["variables"]
    program = _FOLDER / ("pvdesigner.exe" if WINDOWS else "pvdesigner")
    contents = _FOLDER / "_internal"
    if sys.platform == "darwin":
        application = _FOLDER / "pvdesigner.app" / "Contents"
        program, contents = application / "MacOS" / "pvdesigner", application / "Frameworks"
    with tempfile.TemporaryDirectory() as home:
        for family in families:
            say(f"Compiling the kernels for {family} processors.")
            env = {**os.environ, **variables(family), "PVDESIGNER_HOME": home}
            subprocess.run([program, "prepare"], env=env, check=True)
        for compiled in Path(home).glob("kernels/*"):
            shutil.copytree(compiled, contents / "kernels")


def _pack(archive: Path) -> None:
    partial = archive.with_name(f"partial-{archive.name}")
    if WINDOWS:
        shutil.make_archive(str(partial.with_suffix("")), "zip", _FOLDER.parent, _FOLDER.name)
    else:
        with tarfile.open(partial, "w:gz", compresslevel=4) as tar:
            tar.add(_FOLDER, _FOLDER.name, filter=_without_owner)
    partial.replace(archive)


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


if __name__ == "__main__":
    run_script(main)
