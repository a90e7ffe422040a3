"""The layouts that ship with Junctura."""

from pathlib import Path

from junctura.common.errors import input_error, suggestion
from junctura.formats.files import replacing
from junctura.formats.reading import load
from junctura.formats.writing import WRITERS
from junctura.layout.model import Layout

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the folder inside the package; a checkout has it at the top.
_FOLDERS = (_PACKAGE / "layouts", _PACKAGE.parent.parent / "layouts")


def example_files() -> dict[str, Path]:
    folder = next(folder for folder in _FOLDERS if folder.is_dir())
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def example_file(name: str) -> Path:
    files = example_files()
    name = name.removesuffix(".yaml")
    if name not in files:
        message = f"there is no example {name}"
        raise input_error("unknown-example", message, suggestion(name, files), element=name)
    return files[name]


def example(name: str = "cross-cut-junction") -> Layout:
    """Return one of the example layouts.

    Args:
        name: One of the names that the command `junctura example` lists.

    Returns:
        The layout, as `load` would read it.

    >>> import junctura
    >>> junctura.example("cross-cut-junction").variant_names
    ('unequipped', 'equipped')
    """
    return load(example_file(name))


def example_text(name: str, format: str) -> bytes:
    """Return an example as it is written, with its comments; or whole, with its base, as JSON."""
    if format == "csv":
        raise input_error("bad-option", "a layout is no single table", "write it as YAML or JSON")
    if format == "json":
        return WRITERS[format](example(name))
    return example_file(name).read_bytes()


def copy_base(name: str, target: Path) -> Path | None:
    """Write the base of an example beside `target`, and return where, unless it needs none."""
    files = example(name).document.files
    if len(files) == 1 or target.suffix.lower() == ".json":
        return None
    base = Path(files[1])
    copy = target.with_name(base.name)
    if copy == target or (copy.exists() and copy.read_bytes() != base.read_bytes()):
        message = f"{name} lies over {base.name}, and another file of that name is in the way"
        raise input_error("would-overwrite", message, "write it to another folder", file=str(copy))
    with replacing(copy) as file:
        file.write(base.read_bytes())
    return copy
