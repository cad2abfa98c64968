"""From Python's values to the text and the arrays of a case."""
import ctypes
import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np

from . import _library
from ._library import Floats
from .arrays import Raster, as_floats
from .errors import InputError

CaseLike = Union[Mapping[str, Any], str, "os.PathLike[str]", None]

FILE_KEYS = {"raster", "like", "points", "polygon", "distance", "probes", "paths"}
FORMULA_KEYS = {"initial", "obstacle", "target", "exact", "error_region", "inside", "value"}
NAME_KEYS = {"define", "fields", "regions", "table", "boundary"}  # their keys are the user's words


def _is_array(value: object) -> bool:
    return isinstance(value, Raster) or (hasattr(value, "__array__") and np.ndim(value) > 0)


def _with_raster_keys(value: Any, wanted: tuple[str, ...]) -> Any:
    """Spells out an array or a Raster that stands alone, or under the key `raster`."""
    keys = {"raster": value} if _is_array(value) else value
    raster = keys.get("raster") if isinstance(keys, Mapping) else None
    if not isinstance(raster, Raster):
        return keys
    own = {key: getattr(raster, key) for key in wanted if getattr(raster, key) is not None}
    return {**own, **keys, "raster": np.asanyarray(raster.values)}


class Case:
    """Arrays are named in place of files, unless there is a `folder` to store them in."""

    def __init__(self, case: CaseLike, keys: Mapping[str, Any],
                 folder: Optional[Path] = None) -> None:
        self.folder = folder
        self.arrays: dict[str, Floats] = {}
        self.file = None if case is None or isinstance(case, Mapping) else os.fsencode(case)
        given = {**case, **keys} if isinstance(case, Mapping) else dict(keys)
        self.added_fields: dict[str, Any] = {}
        self.keys = {key: self._plain(value, key) for key, value in given.items()}
        self.settings = [f"fields.{name}={json.dumps(field, ensure_ascii=False)}"
                         for name, field in self.added_fields.items()]

    def _store(self, value: Any, place: str) -> str:
        values = as_floats(value.values if isinstance(value, Raster) else value, place)
        if values.ndim not in (1, 2) or not values.size:
            raise InputError(f"{place}: has the shape {values.shape}; give rows and columns")
        if self.folder is None:
            name = f"array:{len(self.arrays) + 1}"
        else:  # by content, so that the inputs of earlier results are never overwritten
            digest = hashlib.sha256(str(values.shape).encode())
            digest.update(values.data)
            name = str(self.folder / f"{digest.hexdigest()[:16]}.npy")
        self.arrays[name] = np.atleast_2d(values)
        return name

    def _plain(self, value: Any, place: str) -> Any:
        """`place` is the dotted key."""
        *above, key = place.split(".")
        holder = above[-1] if above else ""
        if holder == "fields":
            if isinstance(value, (int, float, np.number)):
                raise InputError(f"{place}: is one number; give it under `define`")
            value = as_floats(value, place) if isinstance(value, (list, tuple)) else value
            value = _with_raster_keys(value, ("box", "sample", "table", "no_data"))
        elif place == "mesh":
            value = _with_raster_keys(value, ("box",))
        elif _is_array(value) and key in FORMULA_KEYS and holder not in NAME_KEYS:
            name = f"{key}_array_{len(self.added_fields) + 1}"
            self.added_fields[name] = self._plain(value, f"fields.{name}")
            return name
        if key in FILE_KEYS and (_is_array(value) or isinstance(value, (list, tuple))):
            return self._store(value, place)
        if isinstance(value, Mapping):
            return {str(name): self._plain(each, f"{place}.{name}") for name, each in value.items()}
        if hasattr(value, "__array__"):
            value = np.asarray(value).tolist()
        if isinstance(value, (list, tuple)):
            return [self._plain(each, place) for each in value]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if value is None or isinstance(value, (str, int, float)):
            return value
        raise InputError(f"{place}: cannot take a {type(value).__name__}; give a formula as text, "
                         "a number or an array")

    def save_arrays(self) -> None:
        for name, values in self.arrays.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            np.save(name, values)

    def for_library(self, *settings: str) -> tuple[_library.Case, _library.Arrays]:
        """JSON is YAML. Keys that go with a file replace the file's own."""
        texts = {key: json.dumps(value, ensure_ascii=False) for key, value in self.keys.items()}
        changes = [f"{key}={text}" for key, text in texts.items()] if self.file else []
        words = [each.encode() for each in [*changes, *self.settings, *settings]]
        text = "".join(f"{json.dumps(key)}: {text}\n" for key, text in texts.items()).encode()
        arrays = [_library.Array(name.removeprefix("array:").encode(), *values.shape,
                                 values.ctypes.data)
                  for name, values in self.arrays.items() if self.folder is None]
        listed = _library.Settings(len(words), (ctypes.c_char_p * len(words))(*words))
        return (_library.Case(self.file, None if self.file else text, listed),
                _library.Arrays(len(arrays), (_library.Array * len(arrays))(*arrays)))
