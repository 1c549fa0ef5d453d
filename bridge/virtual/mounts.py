"""The files that a computer sees: its own, and at /disk what is in a drive beside it."""

from collections.abc import Callable
from typing import Any

from bridge.virtual.disk import Disk, DiskError, clean_path

MOUNT = "disk"
_BY_PATH = ("exists", "is_folder", "size", "read", "make_folder", "delete")


class Mounts:
    def __init__(self, own: Disk, inserted: Callable[[], Disk | None]) -> None:
        self._own = own
        self._inserted = inserted
        self._foreign: dict[int, Disk] = {}  # by handle; those on another disk are negative

    def functions(self) -> dict[str, Callable[..., Any]]:
        """For Lua."""
        return {name: self._by_path(name) for name in _BY_PATH} | {
            "clean_path": clean_path,
            "free_space": self._own.free_space,
            "names_in": self._names_in,
            "open": self._open,
            "append": self._append,
            "close": lambda handle: self._foreign.pop(handle, self._own).close(abs(handle)),
            "move": lambda source, to: self._carry(source, to, is_move=True),
            "copy": lambda source, to: self._carry(source, to, is_move=False),
        }

    def startup(self) -> str | None:
        """A disk's, which runs in place of the computer's own."""
        disk = self._inserted()
        names = (name for name in ("startup", "startup.lua") if disk and name in disk.files())
        return next((f"/{MOUNT}/{name}" for name in names), None)

    def _find(self, path: str) -> tuple[Disk, str]:
        if MOUNT in path:
            top, _, rest = clean_path(path).partition("/")
            if top == MOUNT and (disk := self._inserted()):
                return disk, rest
        return self._own, path

    def _by_path(self, name: str) -> Callable[[str], Any]:
        def call(path: str) -> Any:
            disk, path = self._find(path)
            return getattr(disk, name)(path)

        return call

    def _names_in(self, path: str) -> tuple[str, ...]:
        disk, path = self._find(path)
        names = set(disk.names_in(path))
        if not clean_path(path) and self._inserted():
            names = names | {MOUNT} if disk is self._own else names - {"rom"}
        return tuple(sorted(names))

    def _open(self, path: str, mode: str) -> int:
        disk, path = self._find(path)
        handle = disk.open(path, mode)
        if disk is self._own:
            return handle
        self._foreign[-handle] = disk
        return -handle

    def _append(self, handle: int, text: str) -> None:
        self._foreign.get(handle, self._own).append(abs(handle), text)

    def _carry(self, source: str, to: str, is_move: bool) -> None:
        (origin, source), (disk, to) = self._find(source), self._find(to)
        if origin is disk:
            return disk.move(source, to) if is_move else disk.copy(source, to)
        _copy_across(origin, source, disk, to)
        if is_move:
            origin.delete(source)


def _copy_across(origin: Disk, source: str, disk: Disk, to: str) -> None:
    if disk.exists(to):
        raise DiskError(f"/{clean_path(to)}: File exists")
    if not origin.is_folder(source):
        return disk.write(to, origin.read(source))
    disk.make_folder(to)
    for name in origin.names_in(source):
        _copy_across(origin, f"{source}/{name}", disk, f"{to}/{name}")
