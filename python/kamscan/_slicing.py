"""NumPy's indexing for a dataset of h5py, which itself takes only ascending slices and one ascending list."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def read_slice(dataset: Any, index: Any) -> NDArray[Any]:
    """Reads a block that holds what is wanted, and picks that from it."""
    sizes = iter(dataset.shape)
    block: list[Any] = []
    picks: list[Any] = []
    for part in _expanded(index, dataset.shape):
        if part is None or part is Ellipsis:
            picks.append(part)
        elif isinstance(part, slice):
            places = range(next(sizes))[part]
            ascending = places if places.step > 0 else places[::-1]
            block.append(slice(ascending[0], ascending[-1] + 1, ascending.step) if places else slice(0, 0))
            picks.append(slice(None, None, 1 if places.step > 0 else -1))
        else:
            wanted = _counted_from_zero(part, next(sizes))
            listed = np.unique(wanted)
            if listed.size > 1 and not any(isinstance(each, np.ndarray) for each in block):
                block.append(listed)
                picks.append(np.searchsorted(listed, wanted))
            else:
                first, last = (int(listed[0]), int(listed[-1])) if listed.size else (0, -1)
                block.append(slice(first, last + 1))
                picks.append(wanted - first)
    shape = [
        len(range(n)[b]) if isinstance(b, slice) else b.size
        for b, n in zip(block, dataset.shape, strict=True)
    ]
    values = dataset[tuple(block)] if all(shape) else np.empty(shape, dataset.dtype)
    return np.asarray(values[tuple(picks)])


def _counted_from_zero(places: NDArray[Any], size: int) -> NDArray[Any]:
    if places.size and places.dtype.kind not in "iu":
        raise IndexError("an index takes integers, slices, and arrays of integers or of booleans")
    if np.any((places < -size) | (places >= size)):
        raise IndexError(f"an index is out of bounds for an axis with size {size}")
    return places.astype(np.int64) % max(size, 1)


def _expanded(index: Any, shape: tuple[int, ...]) -> list[Any]:
    """With a slice or an array of integers for each axis."""
    given = index if isinstance(index, tuple) else (index,)
    parts: list[Any] = [
        p if p is None or p is Ellipsis or isinstance(p, slice) else np.asarray(p) for p in given
    ]
    if not any(part is Ellipsis for part in parts):
        parts.append(Ellipsis)
    masks = [isinstance(part, np.ndarray) and part.dtype == bool and part.ndim > 0 for part in parts]
    widths = [
        0 if p is None or p is Ellipsis else np.ndim(p) if m else 1 for p, m in zip(parts, masks, strict=True)
    ]
    if sum(widths) > len(shape) or sum(part is Ellipsis for part in parts) > 1:
        raise IndexError(f"too many indices for a column with {len(shape)} dimensions")
    expanded: list[Any] = []
    axis = 0
    for part, is_mask, width in zip(parts, masks, widths, strict=True):
        if part is Ellipsis:
            expanded += [Ellipsis, *[slice(None)] * (len(shape) - sum(widths))]
            axis += len(shape) - sum(widths)
        elif not is_mask:
            expanded.append(part)
        elif np.shape(part) == shape[axis : axis + width]:
            expanded += np.nonzero(part)
        else:
            raise IndexError(f"a mask of shape {np.shape(part)} does not fit a column of shape {shape}")
        axis += width
    return expanded
