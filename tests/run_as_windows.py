#!/usr/bin/env python3
"""Sets up a Windows Python under Wine, and tests Readlight in it. For Linux on x86-64, with micromamba or conda.

python3 tests/run_as_windows.py                  the tests that need no browser, and then the main job
python3 tests/run_as_windows.py tests/reading    only these; the arguments go to pytest under Wine

Everything goes into .venv-wine, or the folder READLIGHT_TEST_WINE_FOLDER. Wine does not enforce Windows' permissions
and has no console windows here, so neither is tested. On two cores the whole takes about half an hour.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from installing import (
    PIP,
    PYTHON,
    ROOT,
    install_debian_packages,
    install_python_packages,
    install_system_packages,
    is_debian,
    must,
    output_of,
    run,
    start,
)

FOLDER = Path(os.environ.get("READLIGHT_TEST_WINE_FOLDER") or ROOT / ".venv-wine")
BASE, ENVIRONMENT = FOLDER / "python", FOLDER / "venv"
WINDOWS_PYTHON = ENVIRONMENT / "Scripts/python.exe"
VERSION = "3.13"
# What the tests import. Of the other tools in the `dev` extra, some have no wheel for Windows.
TEST_PACKAGES = [
    *("dask[distributed]", "hypothesis", "lightgbm", "matplotlib", "nltk", "psutil", "pyarrow", "pylsl", "pymovements"),
    *("pytest", "pytest-timeout", "pytest-xdist", "websocket-client"),
]
# Rust's libraries take random numbers from a file that Wine 8 lacks.
FORWARDER = "LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n"


def as_windows(path):
    return "Z:" + str(path).replace("/", "\\")


def wine(*arguments):
    """Python under Wine takes only pipes for its standard streams."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(["wine", *map(str, arguments)], cwd=ROOT, **pipes) as process:
        process.stdin.close()
        while output := process.stdout.read1():
            sys.stdout.buffer.write(output)
            sys.stdout.flush()
    return process.returncode == 0


def install_wine():
    if is_debian():
        install_debian_packages(["binutils", "wine", "wine64"])
    if missing := [tool for tool in ("wine", "ld") if not shutil.which(tool)]:
        sys.exit(f"Install {' and '.join(missing)} first.")
    os.environ.update(
        WINEPREFIX=str(FOLDER / "prefix"),
        WINEDEBUG="-all",
        # Wine's own C runtime lacks functions that NumPy calls. The rest keeps Wine from fetching .NET and Gecko.
        WINEDLLOVERRIDES="ucrtbase=n,b;mscoree,mshtml,winemenubuilder.exe=",
        WINEPATH=f"{as_windows(BASE)};{as_windows(BASE / 'Library/bin')}",
    )


def install_windows_python():
    conda = next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)
    if not conda:
        sys.exit("Windows' Python and C runtimes come from conda-forge. Install micromamba or conda first.")
    shutil.rmtree(BASE, ignore_errors=True)
    channel = ["--override-channels", "--channel=conda-forge", "--platform=win-64"]
    must(conda, "create", "--yes", "--quiet", f"--prefix={BASE}", *channel, f"python={VERSION}", "ucrt", "vc14_runtime")
    (FOLDER / "forwarder.def").write_text(FORWARDER)
    must("ld", "-mi386pep", "--shared", "--entry=0", "-o", BASE / "bcryptprimitives.dll", FOLDER / "forwarder.def")
    shutil.copy(ROOT / "tests/wine/sitecustomize.py", BASE / "Lib")
    # A virtual environment, as a user has: its python.exe is a launcher, so each process there is two.
    venv = [BASE / "python.exe", "-m", "venv", "--without-pip", as_windows(ENVIRONMENT)]
    if not (wine("winecfg", "-v", "win10") and wine(*venv)):
        sys.exit("Wine could not run Python.")


def install_windows_packages():
    """The same parts as companion/start.py installs."""
    packages = ENVIRONMENT / "Lib/site-packages"
    must(*PIP, "install", "--quiet", "uv")
    target = ["--python-platform=x86_64-pc-windows-msvc", f"--python-version={VERSION}", f"--target={packages}"]
    uv = [PYTHON, "-m", "uv", "pip", "install", "--quiet", f"--python={PYTHON}", "--only-binary=:all:", *target]
    parts = start["parts"]()
    must(*uv, *TEST_PACKAGES, *(each for part in parts for each in part.whole))
    must(*uv, "--no-deps", *(each for part in parts for each in part.bare))
    (packages / "readlight.pth").write_text(as_windows(ROOT / "companion"), encoding="utf-8")
    for metadata in PYTHON.parents[1].glob("lib/*/site-packages/readlight-*.dist-info"):
        shutil.copytree(metadata, packages / metadata.name, dirs_exist_ok=True)


def share_multilingual_model():
    """If the checks have downloaded it."""
    names = "import shutil, sys; from readlight.language.download import is_installed, model_folder"
    if folder := output_of(PYTHON, "-c", f"{names}; is_installed() and print(model_folder())").strip():
        copy = f"{names}; is_installed() or shutil.copytree(sys.argv[1], model_folder())"
        wine(WINDOWS_PYTHON, "-c", copy, as_windows(folder))


def main():
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    install_python_packages()
    install_wine()
    sources = [Path(__file__), ROOT / "pyproject.toml", ROOT / "tests/wine/sitecustomize.py"]
    stamp, wanted = FOLDER / "installed", hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()
    if not stamp.exists() or stamp.read_text() != wanted:
        install_windows_python()
        install_windows_packages()
        share_multilingual_model()
        stamp.write_text(wanted)

    arguments = sys.argv[1:]
    if data := os.environ.get("READLIGHT_TEST_DATA"):
        os.environ["READLIGHT_TEST_DATA"] = as_windows(Path(data).resolve())
    everything = [
        "--ignore=tests/browser",
        f"--numprocesses={os.cpu_count()}",
        "--dist=loadfile",
        "--timeout=1800",
        "-q",
    ]
    passed = wine(WINDOWS_PYTHON, "-m", "pytest", *(arguments or everything))
    if not arguments:
        install_system_packages(lambda: None)
        os.environ["READLIGHT_TEST_WINDOWS_PYTHON"] = str(WINDOWS_PYTHON)
        passed &= run(PYTHON, "-m", "pytest", "-q", "tests/browser/test_windows_companion.py").returncode == 0
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
