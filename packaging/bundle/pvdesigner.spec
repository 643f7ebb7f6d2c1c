# The PyInstaller recipe. packaging/build_bundle.py runs it.
import sys
import uuid
from pathlib import Path

from PyInstaller.utils.hooks import (
    collect_data_files,
    collect_dynamic_libs,
    collect_submodules,
    copy_metadata,
)

HERE = Path(SPECPATH)
ROOT = HERE.parent.parent
WORK = Path(workpath)
sys.path[:0] = [str(HERE), str(ROOT)]

from icon import render_icon
from notices import write_notices

from pvdesigner import __version__

# Commands, tabs and the API are imported by name, where PyInstaller cannot see them.
own_modules = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in (ROOT / "pvdesigner").rglob("*.py")
    if path.stem != "__main__"
]
# The program imports these on first use. Compiled parts of shapely and ezdxf import their siblings.
LATE_LIBRARIES = [
    *("ezdxf", "openpyxl", "tzdata", "qtawesome", "tzfpy"),
    *collect_submodules("shapely", filter=lambda name: "tests" not in name),
    *collect_submodules("ezdxf.acc"),
    *("contourpy", "pyproj", "shapefile"),
    *collect_submodules("rasterio", filter=lambda name: not name.startswith("rasterio.rio")),
    *collect_submodules("attr"),  # rasterio asks for some of these only by name.
]
# Of pvlib's data, the program reads only the clear-sky turbidities and three typical years.
PVLIB_DATA = ["LinkeTurbidities.h5", "12839.tm2", "723170TYA.CSV", "703165TY.csv"]
# What the libraries can use but the program never asks for.
UNUSED_MODULES = [
    *("matplotlib", "PIL", "tkinter", "readline", "setuptools", "pkg_resources"),
    *("PySide6.QtNetwork", "PySide6.QtDBus", "pyqtgraph.examples", "pyqtgraph.opengl"),
    *("ssl", "_ssl", "_hashlib", "numba.np.ufunc.tbbpool", "numba.np.ufunc.omppool"),
]
# The GTK theme would bring all of GTK along. The rest serve OpenGL, devices and remote screens.
UNUSED_QT_PLUGINS = [
    *("qgtk3", "egldeviceintegrations", "xcbglintegrations", "generic", "qeglfs", "qlinuxfb"),
    *("qminimalegl", "qvkkhrdisplay", "qvnc", "qpdf", "qtiff", "qwebp", "virtualkeyboard"),
]


def drop_unused_qt_plugins():
    """Filter before the analysis, so that the libraries behind the plugins stay out too."""
    from PyInstaller.utils.hooks.qt import pyside6_library_info as qt

    collect = qt.collect_plugins
    qt.collect_plugins = lambda kind: [
        (source, folder)
        for source, folder in collect(kind)
        if not any(word in f"{kind}/{Path(source).name}" for word in UNUSED_QT_PLUGINS)
    ]


drop_unused_qt_plugins()
(WORK / "build.txt").write_text(uuid.uuid4().hex[:12], encoding="ascii")
analysis = Analysis(
    [str(HERE / "entry.py")],
    pathex=[str(ROOT), str(HERE)],
    hiddenimports=[*own_modules, "kernel_cache", *LATE_LIBRARIES, *collect_submodules("pymoo.functions")],
    binaries=collect_dynamic_libs("power_grid_model"),
    datas=[
        (str(WORK / "build.txt"), "."),
        *((str(ROOT / name), f"pvdesigner/{name}") for name in ("data", "resources", "docs")),
        *collect_data_files("pvlib", includes=[f"data/{name}" for name in PVLIB_DATA]),
        *collect_data_files("tzdata"),
        *collect_data_files("qtawesome", includes=["fonts/phosphor*"]),
        *collect_data_files("rasterio", includes=["gdal_data/*", "proj_data/*"]),
        *copy_metadata("moocore"),
        *copy_metadata("numba"),
        *copy_metadata("pvlib"),
    ],
    excludes=UNUSED_MODULES,
)
# The program is in English and installs no translator.
analysis.datas = [item for item in analysis.datas if not item[0].endswith(".qm")]

sources = [source for _, source, _ in analysis.pure + analysis.binaries + analysis.datas]
write_notices(WORK / "THIRD-PARTY-NOTICES.txt", sources, ROOT)
icon = str(render_icon(ROOT / "resources" / "icon.svg", WORK))
modules = PYZ(analysis.pure)


def program(name, console):
    return EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        icon=None if sys.platform == "linux" else icon,
        upx=False,
    )


# On macOS one program serves the Finder and the terminal. On Windows it takes two.
programs = [program("pvdesigner", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("pvdesigner-window", console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="pvdesigner", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="pvdesigner.app",
        icon=icon,
        version=__version__,
        bundle_identifier="pvdesigner",
        info_plist={"NSHighResolutionCapable": True, "NSRequiresAquaSystemAppearance": False},
    )
