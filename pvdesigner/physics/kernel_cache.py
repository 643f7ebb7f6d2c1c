"""Keep compiled kernels on disk without ever serving a stale or damaged one.

numba's own cache watches only the file that holds a kernel. This one also watches every module of
the package that the file imports, directly or not.
"""

import ast
import contextlib
import hashlib
import pickle
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_PACKAGE = Path(__file__).parents[1]


class KernelCache(FunctionCache):
    """What cannot be loaded is compiled again, and what cannot be saved is skipped."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp(), _sources_digest(function.__module__)
        self._cache_file = _SealedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # Damaged bytes can make unpickling raise anything.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


class _SealedFiles(IndexDataCacheFile):
    """Ties machine code to its sources and signature, since running damaged code would crash."""

    def save(self, key: Any, data: Any) -> None:
        code = self._dump(data)
        super().save(key, (self._seal(key, code), code))

    def load(self, key: Any) -> Any:
        seal, code = super().load(key) or (None, b"")
        return pickle.loads(code) if seal == self._seal(key, code) else None

    def _seal(self, key: Any, code: bytes) -> bytes:
        return hashlib.sha256(repr((self._source_stamp, key)).encode() + code).digest()


@cache
def _sources_digest(module: str) -> str:
    found: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in found:
            found[name], imported = _read(name)
            waiting += imported
    return hashlib.sha256(b"".join(found[name] for name in sorted(found))).hexdigest()


@cache
def _read(module: str) -> tuple[bytes, tuple[str, ...]]:
    """Return a module's source and what it imports. A bundle, which cannot change, has neither."""
    package, *folders = module.split(".")
    if package == _PACKAGE.name:
        place = _PACKAGE.joinpath(*folders)
        for path in (place.with_name(f"{place.name}.py"), place / "__init__.py"):
            with contextlib.suppress(OSError):
                source = path.read_bytes()
                return source, tuple(_imports(source))
    return b"", ()


def _imports(source: bytes) -> Iterator[str]:
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom) and statement.module:
            yield statement.module
            yield from (f"{statement.module}.{alias.name}" for alias in statement.names)
