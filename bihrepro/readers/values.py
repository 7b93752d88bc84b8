"""Turn columns of text into node labels and numbers."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..errors import InputError

NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def compact_labels(texts: pa.Array) -> pa.Array:
    """Integers if every text is one that prints back the same, so that 007 and +7 stay text."""
    try:
        numbers = texts.cast(pa.int64())
    except pa.ArrowInvalid:
        return texts
    return numbers if numbers.cast(pa.string()).equals(texts) else texts


def label_array(texts: Sequence[str]) -> np.ndarray:
    return compact_labels(pa.array(texts, pa.string())).to_numpy(zero_copy_only=False)


def index_labels(heads: list[pa.Array], tails: list[pa.Array]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Number the labels in two columns, given in blocks: the heads' and tails' numbers, and the labels."""
    blocks = heads + tails
    if not blocks:
        raise InputError("the file lists no edges")
    if not all(pa.types.is_integer(block.type) for block in blocks):
        blocks = [block.cast(pa.string()) for block in blocks]
    encoded = pa.chunked_array(blocks).dictionary_encode()
    indices = np.concatenate([block.indices.to_numpy() for block in encoded.chunks])
    labels = encoded.chunks[-1].dictionary.to_numpy(zero_copy_only=False)
    return indices[: len(indices) // 2], indices[len(indices) // 2 :], labels


def parse_numbers(texts: pa.Array, lines: np.ndarray, what: str) -> np.ndarray:
    _require(texts, NUMBER.pattern, lines, f"the {what} {{!r}} is not a number")
    return texts.cast(pa.float64()).to_numpy()


def parse_indices(texts: pa.Array, lines: np.ndarray, n: int) -> np.ndarray:
    """Node numbers, which run from 1 to n."""
    try:
        numbers = texts.cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        _require(texts, "[0-9]{1,18}", lines, "{!r} is not a node number")
        raise
    for row in np.flatnonzero((numbers < 1) | (numbers > n))[:1]:
        raise InputError(f"line {lines[row]}: node {numbers[row]} is outside the declared range 1 to {n}")
    return numbers


def parse_weights(texts: pa.Array, lines: np.ndarray, delimiter: str) -> np.ndarray:
    """Numbers with a decimal point or, where it cannot be a thousands separator, a decimal comma."""
    has_comma = pc.match_substring(texts, ",")
    if (row := pc.index(has_comma, True).as_py()) >= 0:
        grouped = pc.match_substring_regex(texts.filter(has_comma), r"^[1-9][0-9]{0,2}(,[0-9]{3})+$")
        if pc.any(pc.match_substring(texts, ".")).as_py() or (delimiter != ";" and pc.all(grouped).as_py()):
            raise InputError(
                f"line {lines[row]}: the comma in the weight {texts[row].as_py()!r} is ambiguous; "
                "write weights with a decimal point and no thousands separator"
            )
        texts = pc.replace_substring(texts, ",", ".")
    return parse_numbers(texts, lines, "weight")


def parse_weight(text: str | None, line: int) -> float:
    if text is None:
        raise InputError(f"line {line}: the weight is missing")
    if not NUMBER.fullmatch(text.strip()):
        raise InputError(f"line {line}: the weight {text[:40]!r} is not a number")
    return float(text)


def _require(texts: pa.Array, pattern: str, lines: np.ndarray, complaint: str) -> None:
    if (row := pc.index(pc.match_substring_regex(texts, f"^({pattern})$"), False).as_py()) >= 0:
        raise InputError(f"line {lines[row]}: " + complaint.format(texts[row].as_py()[:40]))
