"""Where browsers keep their history."""

import configparser
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from readlight.errors import ReadlightError
from readlight.store.browser_history import remedy_for_refusal

_DATABASES = ("History", "places.sqlite")
# Chromium makes these for itself, and for other people.
_NOT_THE_USERS = ("System Profile", "Guest Profile")
_NAMES = ("Chrome", "Edge", "Brave", "Vivaldi", "Opera", "Arc", "LibreWolf", "Waterfox", "Zen")

_LINUX_CONFIG = [
    *("google-chrome*", "chromium", "microsoft-edge*", "BraveSoftware/Brave-Browser*", "vivaldi*", "opera*"),
    *("mozilla/firefox", "librewolf/librewolf"),
]
_LINUX_HOME = [".mozilla/firefox", ".librewolf", ".waterfox", ".zen"]
_MACOS = [
    *("Google/Chrome*", "Chromium", "Microsoft Edge*", "BraveSoftware/Brave-Browser*", "Vivaldi", "Arc/User Data"),
    *("com.operasoftware.Opera*", "Firefox", "librewolf", "Waterfox", "zen"),
]
_WINDOWS_LOCAL = ["Google/Chrome*", "Chromium", "Microsoft/Edge*", "BraveSoftware/Brave-Browser*", "Vivaldi"]
_WINDOWS_ROAMING = ["Opera Software/Opera*", "Mozilla/Firefox", "librewolf", "Waterfox", "zen"]


def find_histories(platform: str = sys.platform, environment: Mapping[str, str] = os.environ) -> list[Path]:
    """The history database of each of this user's profiles."""
    return sorted({path.resolve() for folder in _browsers(platform, environment) for path in _histories_in(folder)})


def refusals(platform: str = sys.platform, environment: Mapping[str, str] = os.environ) -> list[str]:
    """A message for each browser whose folder may not be read. Its profiles would otherwise be missed in silence."""
    return [message for folder in _browsers(platform, environment) if (message := _refusal(folder, platform))]


def histories_at(path: Path) -> list[Path]:
    """`path` is a database, a profile's folder, or a browser's folder of profiles."""
    found = [path] if path.is_file() else sorted({each.resolve() for each in _histories_in(path)})
    if not found:
        nothing = f"{path} holds no browser profile: there is no file History or places.sqlite in it."
        raise ReadlightError(_refusal(path, sys.platform) or nothing)
    return found


def profile_name(database: Path) -> str:
    """The browser and the profile, as their folders tell them."""
    words = set(re.findall(r"[a-z]+", "/".join(database.parts[-4:-1]).lower()))
    usual = "Firefox" if database.name == "places.sqlite" else "Chromium"
    browser = next((name for name in _NAMES if name.lower() in words), usual)
    # Firefox puts eight random letters before a profile's name.
    return f"{browser}, profile “{re.sub(r'^[a-z0-9]{8}[.]', '', database.parent.name)}”"


def _refusal(folder: Path, platform: str) -> str:
    try:
        os.scandir(folder).close()
    except OSError as error:
        if isinstance(error, PermissionError):
            return f"Cannot read {folder}: {error.strerror}. {remedy_for_refusal(platform)}"
    return ""


def _browsers(platform: str, environment: Mapping[str, str]) -> list[Path]:
    return [folder for base, patterns in _places(platform, environment) for p in patterns for folder in base.glob(p)]


def _places(platform: str, environment: Mapping[str, str]) -> list[tuple[Path, list[str]]]:
    home = Path(environment.get("USERPROFILE" if platform == "win32" else "HOME") or Path.home())

    def named(variable: str, usual: str) -> Path:
        return Path(environment.get(variable) or home / usual)

    if platform == "darwin":
        return [(home / "Library/Application Support", _MACOS)]
    if platform == "win32":
        return [
            (named("LOCALAPPDATA", "AppData/Local"), [f"{browser}/User Data" for browser in _WINDOWS_LOCAL]),
            (named("APPDATA", "AppData/Roaming"), _WINDOWS_ROAMING),
        ]
    # Flatpak and Snap give each browser a home of its own.
    configs = [".var/app/*/config", "snap/*/common", "snap/*/current/.config"]
    homes = [".", ".var/app/*", "snap/*/common"]
    return [
        (named("XDG_CONFIG_HOME", ".config"), _LINUX_CONFIG),
        (home, [f"{config}/{browser}" for config in configs for browser in _LINUX_CONFIG]),
        (home, [f"{inner}/{browser}" for inner in homes for browser in _LINUX_HOME]),
    ]


def _histories_in(folder: Path) -> Iterator[Path]:
    for profile in [folder, *folder.glob("*"), *folder.glob("Profiles/*"), *_listed_profiles(folder)]:
        if profile.name not in _NOT_THE_USERS:
            with suppress(OSError):
                yield from (profile / name for name in _DATABASES if (profile / name).is_file())


def _listed_profiles(folder: Path) -> list[Path]:
    """A Firefox profile can be anywhere."""
    listing = configparser.ConfigParser(interpolation=None, strict=False)
    with suppress(configparser.Error, OSError):
        raw = (folder / "profiles.ini").read_bytes()
        listing.read_string(raw.decode("utf-16" if b"\0" in raw else "utf-8-sig", errors="replace"))
        return [folder / section["Path"] for section in listing.values() if "Path" in section]
    return []
