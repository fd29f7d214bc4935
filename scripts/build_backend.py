"""setuptools' build backend, with an editable install that type checkers can follow.

Our folders install as `fillrate.<folder>`. For an editable install setuptools does that with an
import hook, which no type checker runs. So the wheel also puts a tree of links on the path.
"""

import base64
import hashlib
import tomllib
import zipfile
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LINKS = ROOT / "build" / "editable"


def link_folders():
    """Lay the package out under its installed names."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    folders = settings["tool"]["setuptools"]["package-dir"]
    top = [
        path for path in (ROOT / folders.pop("fillrate")).iterdir() if path.name != "__pycache__"
    ]
    package = LINKS / "fillrate"
    package.mkdir(parents=True, exist_ok=True)
    for target in [*top, *(ROOT / folder for folder in folders.values())]:
        (package / target.name).unlink(missing_ok=True)
        (package / target.name).symlink_to(target, target_is_directory=target.is_dir())


def _add_to_wheel(path, name, content):
    with zipfile.ZipFile(path) as wheel:
        files = {member: wheel.read(member) for member in wheel.namelist()}
    record = next(member for member in files if member.endswith(".dist-info/RECORD"))
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    files[record] += f"{name},sha256={digest},{len(content)}\n".encode()
    with zipfile.ZipFile(path, "w") as wheel:
        for member, data in {name: content, **files}.items():
            wheel.writestr(member, data)


def build_editable(wheel_directory, config_settings=None, metadata_directory=None):
    from setuptools import build_meta

    wheel = build_meta.build_editable(wheel_directory, config_settings, metadata_directory)
    with suppress(OSError):  # where links are not allowed, the import hook serves alone
        link_folders()
        _add_to_wheel(Path(wheel_directory, wheel), "fillrate-links.pth", f"{LINKS}\n".encode())
    return wheel


def __getattr__(hook):
    from setuptools import build_meta

    return getattr(build_meta, hook)


if __name__ == "__main__":
    link_folders()
