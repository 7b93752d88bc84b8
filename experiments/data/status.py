"""Which graphs are ready, for `bihrepro doctor`."""

from pathlib import Path

from ..config.catalog import Catalog
from ..config.schema import Dataset
from .locator import Locator, Unavailable, download_ban


def dataset_status() -> list[tuple[str, bool, str]]:
    """Each graph's name, whether it is ready, and where it is or how to get it. Uses no network."""
    locator = Locator()
    return [(name, *_status(dataset, locator)) for name, dataset in Catalog.load().datasets.items()]


def _status(dataset: Dataset, locator: Locator) -> tuple[bool, str]:
    if dataset.path:
        return Path(dataset.path).expanduser().is_file(), dataset.path
    if not dataset.sources:
        return True, "built in" if dataset.generator_seed is None else "generated when needed"
    try:
        return True, str(locator.find_locally(dataset).path)
    except Unavailable as error:
        if ban := download_ban():
            return False, f"{error}, and {ban}; {locator.how_to_get(dataset)}"
        return False, f"{error}; a run downloads it, or {locator.how_to_get(dataset)}"
