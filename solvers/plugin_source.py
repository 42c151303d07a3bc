"""A user's modules as plain data, which can be hashed, sent to a worker and imported there."""

import ast
import hashlib
import importlib.util
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

from ..datasets.model.errors import InputError
from ..datasets.text.files import cache_root, write_file

# A file beside the grid never stands in for these, as the product itself imports them.
RESERVED = frozenset({*sys.stdlib_module_names, "ralb", "numpy", "numba", "llvmlite", "ray"})

_imported: dict["Bundle", dict[str, ModuleType]] = {}


class ModuleSource(NamedTuple):
    """One module. A folder without `__init__.py` is a package with no text."""

    name: str
    path: str  # where it was read
    text: bytes
    is_package: bool


@dataclass(frozen=True)
class Bundle:
    """A module, and all that it imports from its own folder."""

    sources: tuple[ModuleSource, ...]

    @cached_property
    def digest(self) -> str:
        """A hash of names and texts, whatever their folder and their line ends."""
        texts = [(one.name, one.text.replace(b"\r\n", b"\n")) for one in self.sources]
        return hashlib.sha256(repr(texts).encode()).hexdigest()[:16]

    @contextmanager
    def importable(self) -> Iterator[None]:
        """Within this context, `import` finds these modules before all others.

        They leave `sys.modules` after it, so that two grids may each have their own `helpers`.
        """
        tops = {source.name.partition(".")[0] for source in self.sources}
        others, finder = _take_modules(tops), _Finder(self)
        sys.modules.update(_imported.get(self, {}))
        sys.meta_path.insert(0, finder)
        try:
            yield
        finally:
            sys.meta_path.remove(finder)
            _imported[self] = _take_modules(tops)
            sys.modules.update(others)


def locate(name: str, folder: Path | None) -> tuple[Bundle, str, str]:
    """The source, module and function that `module:function` or `path.py:function` names."""
    folder = Path(folder or ".").resolve()
    module, _, attribute = (part.strip() for part in name.rpartition(":"))
    if module.endswith(".py"):
        file = folder / Path(module).expanduser()
        module, folder = file.stem, file.parent.resolve()
    plain = all(part.replace("-", "_").isidentifier() for part in module.split("."))
    if not (plain and attribute.isidentifier()):
        raise InputError("write it as module:function, for example my_method:solve")
    return gather(module, folder), module, attribute


def gather(module: str, folder: Path) -> Bundle:
    """Read a module from `folder` or, failing that, from the installed ones."""
    top = module.partition(".")[0]
    if top in RESERVED:
        raise InputError(f"{top!r} is the name of a library; give your module another name")
    root = folder if _read(module, folder) else _installed_root(top)
    if root is None or not _read(module, root):
        expected = folder.joinpath(*module.split(".")).with_suffix(".py")
        raise InputError(f"there is no file {expected}, and no installed module {module!r}")
    # Among installed libraries, a package's neighbours are not the user's own code.
    among_libraries = root.name in ("site-packages", "dist-packages")
    found: dict[str, ModuleSource] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        head = name.partition(".")[0]
        if name in found or head in RESERVED or (among_libraries and head != top):
            continue
        if source := _read(name, root):
            found[name] = source
            waiting += _imports(source)
            while name := name.rpartition(".")[0]:
                waiting.append(name)
                if name not in found and not _read(name, root):
                    path = root.joinpath(*name.split("."), "__init__.py")
                    found[name] = ModuleSource(name, str(path), b"", True)
    return Bundle(tuple(sorted(found.values())))


def _read(name: str, root: Path) -> ModuleSource | None:
    base = root.joinpath(*name.split("."))
    for path in (base / "__init__.py", base.with_name(f"{base.name}.py")):
        if path.is_file():
            return ModuleSource(name, str(path), path.read_bytes(), path.parent == base)
    return None


def _installed_root(top: str) -> Path | None:
    try:
        spec = importlib.util.find_spec(top)
    except ValueError:
        return None
    places = spec and [*(spec.submodule_search_locations or ()), spec.origin]
    return Path(places[0]).parent if places and places[0] else None


def _imports(source: ModuleSource) -> Iterator[str]:
    """Every name that an import statement may mean as a module, wherever the statement stands."""
    try:
        tree = ast.parse(source.text, source.path)
    except (SyntaxError, ValueError, RecursionError) as error:
        line = f", line {error.lineno}" if isinstance(error, SyntaxError) and error.lineno else ""
        raise InputError(f"{source.path}{line}: {getattr(error, 'msg', error)}") from None
    package = source.name.split(".")[: None if source.is_package else -1]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level <= len(package):
            parts = package[: len(package) + 1 - node.level] if node.level else []
            base = ".".join([*parts, *filter(None, [node.module])])
            yield base
            yield from (f"{base}.{alias.name}" for alias in node.names if alias.name != "*")


def _take_modules(tops: set[str]) -> dict[str, ModuleType]:
    names = [name for name in list(sys.modules) if name.partition(".")[0] in tops]
    return {name: sys.modules.pop(name) for name in names}


class _Finder:
    def __init__(self, bundle: Bundle) -> None:
        self._bundle = bundle

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        source = next((one for one in self._bundle.sources if one.name == name), None)
        if source is None:
            return None
        file = self._file(source, path)
        return importlib.util.spec_from_file_location(
            name,
            file,
            loader=_Loader(name, str(file), source.text),
            submodule_search_locations=[str(file.parent)] if source.is_package else None,
        )

    def _file(self, source: ModuleSource, path: Sequence[str] | None) -> Path:
        """A file with the module's text, which tracebacks and numba's cache need.

        The original or an installed copy comes first, since data may lie beside it.
        """
        installed = PathFinder.find_spec(source.name, path)
        for known in filter(None, (source.path, installed.origin if installed else None)):
            if _holds(Path(known), source.text):
                return Path(known)
        base = Path(self._bundle.digest, *source.name.split("."))
        relative = base / "__init__.py" if source.is_package else base.with_suffix(".py")
        try:
            return _unpacked(cache_folder() / relative, source.text)
        except (OSError, InputError):
            return _unpacked(tempfile.mkdtemp(prefix="ralb-algorithm-") / relative, source.text)


def cache_folder() -> Path:
    """Where what is made from users' source is kept, in a folder for each digest."""
    return cache_root() / "algorithms"


def _unpacked(file: Path, text: bytes) -> Path:
    if not _holds(file, text):
        write_file(file, text)
    return file


def _holds(file: Path, text: bytes) -> bool:
    """On a shared disk, a file that another node has just replaced may fail to be read."""
    try:
        return file.read_bytes() == text
    except OSError:
        return False


class _Loader(SourceFileLoader):
    """Runs exactly the text that was hashed, and never a stale `.pyc`."""

    def __init__(self, name: str, path: str, text: bytes) -> None:
        super().__init__(name, path)
        self._text = text

    def get_code(self, fullname: str | None) -> CodeType:
        return compile(self._text, self.path, "exec", dont_inherit=True)
