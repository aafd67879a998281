"""Compiles and loads the rig's two C++ files, and Screeway's messages."""

from __future__ import annotations

import ctypes
import functools
import hashlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent


def _cache(sources: list[Path]) -> Path:
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    folder = Path(tempfile.gettempdir()) / f"field-rig-{os.getuid()}" / digest
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@functools.cache
def _library() -> ctypes.CDLL:
    sources = [HERE / "chassis.cc", HERE / "optics.cc"]
    built = _cache(sources) / "rig.so"
    if not built.exists():
        partial = built.with_suffix(f".{os.getpid()}")
        flags = ["-O2", "-std=c++20", "-shared", "-fPIC", "-lmujoco", "-lembree3"]
        subprocess.run(["g++", *sources, *flags, "-o", partial], check=True)
        partial.rename(built)
    return ctypes.CDLL(str(built))


def call(name: str, *arguments: Any) -> ctypes.c_void_p:
    """Calls a function of the rig's C++ library, passing arrays as pointers and floats as doubles."""

    def convert(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            assert value.flags.c_contiguous
            return ctypes.c_void_p(value.ctypes.data)
        return ctypes.c_double(value) if isinstance(value, float) else value

    function = getattr(_library(), name)
    function.restype = ctypes.c_void_p
    return ctypes.c_void_p(function(*map(convert, arguments)))


def load_messages(project: Path) -> None:
    """Makes `from proto import sensors_pb2` work."""
    sources = sorted((project / "proto").glob("*.proto"))
    folder = _cache(sources)
    if not (folder / "done").exists():
        subprocess.run(["protoc", f"-I{project}", f"--python_out={folder}", *sources], check=True)
        (folder / "done").touch()
    sys.path.insert(0, str(folder))
