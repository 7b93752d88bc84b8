"""Read graphs from files as people have them."""

import os
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..graph import Graph
from .document import Options
from .formats import naming, read_listing

__all__ = ["read_graph"]


def read_graph(
    path: str | os.PathLike[str],
    *,
    weighted: bool = False,
    member: str | None = None,
    format: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    comments: bool | None = None,
) -> Graph:
    """The largest component of the simple undirected graph in a file, which may be compressed or archived.

    Whatever is left as None is worked out from the file. Guesses, and whatever was dropped, are reported
    to the logger "bihrepro". A file that cannot be read with confidence raises InputError.

    weighted: read positive conductances; otherwise every edge has weight 1.
    member: the file to read inside an archive.
    format: edges, parquet, mtx, gml, graphml, pajek, metis or matpower.
    header: whether an edge list's first row names its columns.
    columns: the source, the target and perhaps the weight, by name or by number from 1.
    delimiter: one character, "tab", or "space" for any run of blanks.
    encoding: a Python codec, for text that is not UTF-8, UTF-16 or Windows-1252.
    comments: whether a line such as `#python,#java` is a comment.
    """
    if columns is not None and (isinstance(columns, str) or len(columns) not in (2, 3)):
        raise InputError(f"columns must list a source, a target and perhaps a weight, not {columns!r}")
    options = Options(weighted, member, format, header, columns, delimiter, encoding, comments)
    file = Path(os.path.expanduser(path))  # noqa: PTH111  (Path.expanduser raises on an unknown ~user)
    with naming(path):
        return read_listing(file, options).to_graph(file.name)
