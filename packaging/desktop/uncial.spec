"""PyInstaller's recipe for Linux, macOS and Windows. build.py runs it."""

import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules

from uncial.version import VERSION

here = Path(SPECPATH)
root = here.parent.parent
icon = str(Path(workpath).parent / "uncial.png")
analysis = Analysis(
    [str(here / "launch.py")],
    pathex=[str(root / name) for name in ("core", "app", "resources")],
    datas=[*collect_data_files("uncial_resources"), *collect_data_files("uncial")],
    # Exports, studies and saved methods are imported by name.
    hiddenimports=[
        *collect_submodules("uncial"),
        "matplotlib.backends.backend_agg",
        "matplotlib.backends.backend_pdf",
        "matplotlib.backends.backend_svg",
    ],
    hooksconfig={"matplotlib": {"backends": "Agg"}},
    excludes=["dask", "distributed", "hypothesis", "mypy", "pytest", "tkinter"],
)
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    [("X utf8", None, "OPTION")],
    exclude_binaries=True,
    name="uncial",
    console=False,
    icon=None if sys.platform == "linux" else icon,
)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="Uncial")
if sys.platform == "darwin":
    kind = "app.uncial.project"
    BUNDLE(
        folder,
        name="Uncial.app",
        icon=icon,
        version=VERSION,
        bundle_identifier="app.uncial",
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Uncial project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [kind],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": kind,
                    "UTTypeDescription": "Uncial project",
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["uncial"]},
                }
            ],
        },
    )
