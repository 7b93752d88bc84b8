"""Find the file that holds a graph: in the data folder, in the user's cache, at its publisher or a mirror."""

import hashlib
import os
import re
import tarfile
import zipfile
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

import platformdirs
from filelock import FileLock

from bihrepro import BihreproError
from bihrepro.offline import offline_setting

from ..config.schema import Dataset, Source
from ..console import notice
from .download import Downloader, DownloadFailed, host_of
from .graphs import Description, describe, load_graph, mismatch, relabelled

Examiner = Callable[[Dataset], Description]


class Unavailable(BihreproError):
    """A graph that cannot be had. The message is the cause.

    `found` is what stood in its place, in a local file or in the publisher's own, verified download.
    """

    def __init__(self, cause: str, found: Description | None = None) -> None:
        super().__init__(cause)
        self.found = found


def examine_here(dataset: Dataset) -> Description:
    return describe(dataset, load_graph(dataset))


def download_ban() -> str | None:
    """Return why no graph may be downloaded, or None if one may."""
    return "BIHREPRO_OFFLINE forbids downloads" if offline_setting() else None


class Locator:
    def __init__(
        self,
        data_dir: str | None = None,
        timeout: float = 5.0,
        examine: Examiner = examine_here,
        spare_cache: Path | None = None,
    ) -> None:
        """`spare_cache` takes the downloads where the user's own cache cannot be written."""
        named = data_dir or os.environ.get("BIHREPRO_DATA")
        user_cache = platformdirs.user_cache_path("bihrepro", appauthor=False) / "datasets"
        self.caches = [user_cache, spare_cache] if spare_cache else [user_cache]
        self.folders = [Path(named).expanduser(), *self.caches] if named else self.caches
        self._downloader, self._examine = Downloader(timeout), examine

    def locate(self, dataset: Dataset) -> Dataset:
        """`dataset` with its `path` filled in. One that has an address is checked to hold the right graph."""
        if dataset.path:
            file = Path(dataset.path).expanduser().absolute()
            unpacked = dataset.sources and not _is_archive(file)  # then the publisher's `member` is moot
            return replace(dataset, path=str(file), member=None if unpacked else dataset.member)
        if not dataset.sources:
            return dataset
        try:
            return self.find_locally(dataset)
        except Unavailable as local:
            try:
                located = self._download(dataset)
            except Unavailable as remote:
                raise Unavailable(f"{local}, and {remote}", local.found or remote.found) from None
            if any(str(file) != located.path for file in self._local_files(dataset)):
                notice(f"Using the download, since {local}")
            return located

    def find_locally(self, dataset: Dataset) -> Dataset:
        failures = []
        for file in self._local_files(dataset):
            try:
                self._require_graph(_in_file(dataset, file), str(file))
                return _in_file(dataset, file)
            except Unavailable as failure:
                failures.append(failure)
        raise failures[0] if failures else Unavailable("file not found")

    def how_to_get(self, dataset: Dataset) -> str:
        publisher, *mirrors = dataset.sources
        advice = f"download {publisher.url} into {self.folders[0]}"
        if mirrors:
            advice += f", or save {mirrors[0].url} there as {_stored_name(dataset, mirrors[0])}"
        return advice

    def _local_files(self, dataset: Dataset) -> Iterator[Path]:
        """The publisher's download, or what comes out of it, with or without its folder."""
        inner = _inner_path(dataset)
        names = dict.fromkeys([inner.name, str(inner), _file_name(dataset.sources[0])])
        files = (folder / name for folder in self.folders for name in names)
        return (file for file in files if os.path.isfile(file))  # noqa: PTH113  (never raises)

    def _require_graph(self, dataset: Dataset, name: str) -> Description:
        if _is_web_page(Path(dataset.path or "")):
            raise Unavailable(f"{name} is a web page")
        try:
            found = self._examine(dataset)
        except BihreproError as error:
            cause = str(error).removeprefix(f"{dataset.path}: ")
            raise Unavailable(f"{name} cannot be read ({cause})") from None
        if fault := mismatch(dataset, found):
            raise Unavailable(f"{name} {fault}", found)
        return found

    def _download(self, dataset: Dataset) -> Dataset:
        if ban := download_ban():
            raise Unavailable(ban)
        try:
            cache = self._writable_cache()
            with FileLock(cache / "partial" / f"{dataset.name}.lock"):  # parts of a sweep take turns
                with suppress(Unavailable):
                    return self.find_locally(dataset)
                return self._try_each_source(dataset, cache)
        except OSError as error:
            raise Unavailable(f"the download cannot be stored ({error.strerror or error})") from None

    def _writable_cache(self) -> Path:
        for cache in self.caches:
            with suppress(OSError):
                (cache / "partial").mkdir(parents=True, exist_ok=True)
                if os.access(cache / "partial", os.W_OK):
                    return cache
        raise OSError(f"{self.caches[0]} is not writable")

    def _try_each_source(self, dataset: Dataset, cache: Path) -> Dataset:
        """In order. A source with a passing fault goes to the back of the queue, once."""
        queue, causes, found = deque(dataset.sources), {}, None
        while queue:
            source = queue.popleft()
            asked = not self._downloader.is_dead(source.url)
            if asked:
                notice(f"Downloading {source.url}")
            try:
                return self._fetch(dataset, source, cache)
            except DownloadFailed as failure:
                if failure.passing and source.url not in causes:
                    queue.append(source)
                cause = str(failure)
            except Unavailable as failure:
                cause = str(failure)
                if source.sha256 and source.url == dataset.url:
                    found = failure.found
            causes[source.url] = f"{host_of(source.url)}: {cause}"
            if asked:
                notice(f"  {cause}")
        raise Unavailable(f"no download worked ({'; '.join(dict.fromkeys(causes.values()))})", found)

    def _fetch(self, dataset: Dataset, source: Source, cache: Path) -> Dataset:
        """Only a file that holds the right graph enters the cache."""
        partial = cache / "partial" / hashlib.sha256(source.url.encode()).hexdigest()[:16]
        if not (source.sha256 or (dataset.n and dataset.m)):
            partial.unlink(missing_ok=True)  # nothing would show that its two halves do not belong together
        resumed = partial.exists()
        self._downloader.fetch(source.url, partial)
        with TemporaryDirectory(dir=partial.parent) as scratch:
            file = partial.rename(Path(scratch, _stored_name(dataset, source)))
            try:
                self._check_download(dataset, source, file)
            except Unavailable as failure:
                if resumed:  # the part that an earlier run left may be to blame
                    raise DownloadFailed(str(failure), passing=True) from None
                raise
            return _in_file(dataset, file.replace(cache / file.name))

    def _check_download(self, dataset: Dataset, source: Source, file: Path) -> None:
        if source.sha256:
            with file.open("rb") as stream:
                digest = hashlib.file_digest(stream, "sha256").hexdigest()
            if digest != source.sha256.lower().removeprefix("sha256:"):
                raise Unavailable("the download does not have the expected SHA-256")
        found = self._require_graph(_in_file(dataset, file), "the download")
        if relabelled(dataset, found):
            raise Unavailable(f"the download's fingerprint is {found.fingerprint}, not {dataset.fingerprint}")


def _is_web_page(file: Path) -> bool:
    """As a parked domain or a captive portal sends in place of any file."""
    with suppress(OSError), file.open("rb") as stream:
        return bool(re.match(rb"(?i)\s*<(!doctype html|html)", stream.read(512)))
    return False


def _file_name(source: Source) -> str:
    return PurePosixPath(urlsplit(source.url).path).name or "download"


def _inner_path(dataset: Dataset) -> PurePosixPath:
    return PurePosixPath(dataset.member or _file_name(dataset.sources[0]).removesuffix(".gz"))


def _stored_name(dataset: Dataset, source: Source) -> str:
    """A mirror's own name may mislead the reader or be another graph's, so it gets the publisher's."""
    same_download = _file_name(source) == _file_name(dataset.sources[0])
    return _file_name(source) if same_download else _inner_path(dataset).name


def _in_file(dataset: Dataset, file: Path) -> Dataset:
    is_publishers_archive = file.name == _file_name(dataset.sources[0]) and _is_archive(file)
    return replace(
        dataset, path=str(file.absolute()), member=dataset.member if is_publishers_archive else None
    )


def _is_archive(file: Path) -> bool:
    with suppress(OSError, EOFError):
        return zipfile.is_zipfile(file) or tarfile.is_tarfile(file)
    return False
