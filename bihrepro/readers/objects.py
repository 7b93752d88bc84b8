"""Whatever a user passes as a graph: a path, a networkx graph, a pandas table, a matrix or an array."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from ..errors import InputError
from ..graph import Graph
from .assembly import assemble
from .declared import Edge, Network, Node, declared_listing
from .document import naming
from .formats import read_listing
from .formats.arrays import read_array, read_sparse
from .listing import Listing
from .options import FOR_ATTRIBUTES, FOR_TABLES, Options
from .table.frames import read_frame

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

GraphLike: TypeAlias = (
    "Graph | str | os.PathLike[str] | nx.Graph | sp.sparray | sp.spmatrix | pd.DataFrame | np.ndarray"
)


def as_graph(source: GraphLike, weighted: bool = False) -> Graph:
    return read_source(source, Options(weighted=weighted))


def read_source(source: GraphLike, options: Options) -> Graph:
    if isinstance(source, Graph):
        if set(options.given()) - {"weighted"}:
            raise InputError("a Graph is already read, so no option for reading applies to it")
        return source
    if isinstance(source, str | os.PathLike):
        with naming(source):
            graph = assemble(read_listing(source, options), Path(source).name, options)
        pa.default_memory_pool().release_unused()  # it would keep more than the graph's size for itself
        return graph
    name, listing = _object_listing(source, options)
    return assemble(listing, name, options)


def is_instance(value: object, module: str, name: str) -> bool:
    """isinstance without the import: a module that is not loaded has made no objects."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _object_listing(source: Any, options: Options) -> tuple[str, Listing]:
    """What notices call the object, and its edges."""
    if is_instance(source, "networkx", "Graph"):
        options.allow_only(FOR_ATTRIBUTES, "a networkx graph")
        return "graph", declared_listing(_network(source), "graph", options)
    if options.format not in (None, "edges", "matrix"):
        raise InputError(f"the format of a table or an array is 'edges' or 'matrix', not {options.format!r}")
    if sp.issparse(source):
        return "matrix", read_sparse(source, options)
    if is_instance(source, "pandas", "DataFrame"):
        options.allow_only(("format", *FOR_TABLES), "a pandas table")
        return "table", read_frame("table", source, options)
    if hasattr(source, "__array__"):
        return "array", read_array("array", np.asarray(source), options)
    raise InputError(
        "a graph must be a path, a bihrepro.Graph, a networkx graph, a scipy sparse matrix, a numpy array or "
        f"a pandas table, not {type(source).__name__}; Graph.from_edges takes pairs of labels"
    )


def _network(graph: Any) -> Network:
    return Network(
        {node: Node(0, values) for node, values in graph.nodes(data=True)},
        [Edge(0, *edge) for edge in graph.edges(data=True)],
        directed=graph.is_directed(),
        multigraph=graph.is_multigraph(),
        crs=graph.graph.get("crs"),
        typed=True,
    )
