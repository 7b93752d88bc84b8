"""Fetch one address into a file, going on from where it stopped after a stall or a cut.

Ranges follow RFC 9110: If-Range (13.1.5), Content-Range (14.4), 206 (15.3.7) and 416 (15.5.17).
"""

import re
import threading
import time
from collections import Counter
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from pathlib import Path
from queue import Empty, SimpleQueue
from urllib.parse import urlsplit

import requests
import urllib3
from requests.utils import get_environ_proxies, select_proxy
from tqdm import tqdm

# A host is given up for the rest of the run once it has been silent this often in a row.
_SILENCES = 2
# A transfer is given up after this many attempts in a row that bring nothing new.
_FRUITLESS_ATTEMPTS = 2
# So is one that averages fewer bytes a second than this, once it has had a few time-outs' worth of time.
_CRAWL, _TIMEOUTS_OF_GRACE = 100, 3
_BUSY = (429, 500, 502, 503, 504)
_CONTENT_RANGE = re.compile(r"(?i)bytes ([0-9]{1,19})-([0-9]{1,19})/([0-9]{1,19}|\*)")


class DownloadFailed(Exception):
    """The message is the cause. `passing` says that another try may go better."""

    def __init__(self, cause: str, passing: bool = False) -> None:
        super().__init__(cause)
        self.passing = passing


@dataclass(frozen=True)
class _Version:
    """What a response says of the whole content. Whatever it does not say is None."""

    tag: str | None = None
    modified: str | None = None
    length: int | None = None

    @classmethod
    def of(cls, response: requests.Response, length: int | None) -> "_Version":
        return cls(response.headers.get("ETag"), _settled_date(response), length)

    @property
    def validator(self) -> str | None:
        """The value for If-Range. A weak tag never matches there, so the date stands in for it."""
        return self.tag if self.tag and not self.tag.startswith("W/") else self.modified

    def contradicts(self, other: "_Version") -> bool:
        facts = zip(vars(self).values(), vars(other).values(), strict=True)
        return any(None not in (mine, theirs) and mine != theirs for mine, theirs in facts)


@dataclass(frozen=True)
class _Part:
    """A response whose body is the content from byte `start` up to `stop`, or else to its end."""

    response: requests.Response
    version: _Version
    start: int = 0
    stop: int | None = None


class Downloader:
    """Remembers which hosts and proxies are dead, so that each costs one wait and speaks for no other."""

    def __init__(self, timeout: float) -> None:
        self.timeout = timeout
        self._dead: dict[str, str] = {}
        self._silences: Counter[str] = Counter()

    def is_dead(self, url: str) -> bool:
        return self._known_fault(url) is not None

    def fetch(self, url: str, file: Path) -> None:
        """Complete `file`, which may hold the start of the content already."""
        part = self._next_part(url, _size(file), _Version())
        started, furthest, fruitless, is_fresh = time.monotonic(), _size(file), 0, True
        while part is not None and not (is_fresh and self._receive(part, file, started)):
            fruitless = 0 if _size(file) > furthest else fruitless + 1
            furthest = max(furthest, _size(file))
            if fruitless >= _FRUITLESS_ATTEMPTS:
                raise DownloadFailed(f"the transfer kept breaking off, at {furthest:,} bytes")
            try:
                part, is_fresh = self._next_part(url, _size(file), part.version), True
            except DownloadFailed as failure:
                if not failure.passing:
                    raise
                is_fresh = False

    def _next_part(self, url: str, offset: int, held: _Version) -> _Part | None:
        """Return what follows the first `offset` bytes of the version that is held, or None if nothing does.

        A part counts only if it is of that version and leaves no gap. Otherwise the content starts over.
        """
        headers = {"Accept-Encoding": "identity"}  # offsets and checksums count the stored bytes
        if offset:
            headers["Range"] = f"bytes={offset}-"
        if offset and held.validator:
            headers["If-Range"] = held.validator
        response = self._follow_redirects(url, headers)
        if response.status_code == requests.codes.partial_content:
            part = _stated_part(response)
            if part and part.start <= offset and not part.version.contradicts(held):
                return part
        elif response.status_code == requests.codes.ok:
            return _Part(response, _Version.of(response, response.raw.length_remaining))
        response.close()
        if offset and response.status_code == requests.codes.range_not_satisfiable:
            is_whole = response.headers.get("Content-Range") == f"bytes */{offset}"
            return None if is_whole and held.length is None else self._next_part(url, 0, _Version())
        if offset and response.status_code == requests.codes.partial_content:
            return self._next_part(url, 0, _Version())
        raise _refusal(response)

    def _follow_redirects(self, url: str, headers: dict[str, str]) -> requests.Response:
        """Each step is a request of its own, with its own time limit and its own host to answer for it."""
        with requests.Session() as session:
            try:
                request = session.prepare_request(requests.Request("GET", url, headers))
                for _ in range(session.max_redirects + 1):
                    response = self._send(session, request)
                    if response.next is None:
                        return response
                    request = response.next
            except DownloadFailed as failure:
                if (host := host_of(str(request.url))).lower() == host_of(url).lower():
                    raise
                raise DownloadFailed(f"it redirects to {host}, and {failure}", failure.passing) from None
            except (requests.RequestException, urllib3.exceptions.HTTPError, ValueError) as error:
                raise DownloadFailed(f"the request failed ({type(error).__name__})") from None
        raise DownloadFailed("the server redirects without end")

    def _send(self, session: requests.Session, request: requests.PreparedRequest) -> requests.Response:
        url = str(request.url)
        if cause := self._known_fault(url):
            raise DownloadFailed(cause)
        try:
            response = _send_in_time(session, request, self.timeout)
        except (requests.ReadTimeout, requests.ConnectionError) as error:
            raise self._no_answer(url, error) from None
        self._silences[host_of(url)] = 0
        return response

    def _known_fault(self, url: str) -> str | None:
        return self._dead.get(_proxy_for(url)) or self._dead.get(host_of(url))

    def _no_answer(self, url: str, error: requests.RequestException) -> DownloadFailed:
        """Say who has failed. A host that took the call and then stalled or hung up gets another chance."""
        host, proxy = host_of(url), _proxy_for(url)
        if isinstance(error, requests.exceptions.ProxyError):
            # urllib3 has this one error for a proxy that is not there, and for one that turns a host down.
            reason = getattr(getattr(error.args[0], "reason", None), "original_error", error)
            if isinstance(reason, urllib3.exceptions.ConnectTimeoutError | urllib3.exceptions.SSLError):
                self._dead[proxy] = f"{proxy} cannot be reached"
                return DownloadFailed(self._dead[proxy])
            connected, cause = True, f"{proxy} did not pass the request on ({reason})"
        else:
            hung_up = any(isinstance(reason, urllib3.exceptions.ProtocolError) for reason in error.args)
            connected = hung_up or isinstance(error, requests.ReadTimeout)
            cause = "the server does not answer" if connected else "the server cannot be reached"
            if isinstance(error, requests.exceptions.SSLError):
                cause = "the secure connection failed"
            if proxy:
                cause += f" through {proxy}"
        self._silences[host] += 1
        if not connected or self._silences[host] >= _SILENCES:
            self._dead[host] = cause
        return DownloadFailed(cause, passing=host not in self._dead)

    def _receive(self, part: _Part, file: Path, started: float) -> bool:
        """Write the part at its place in the file, and return whether the content is now whole."""
        response, total = part.response, part.version.length
        bar = tqdm(total=total, initial=part.start, unit="B", unit_scale=True, leave=False, disable=None)
        with response, bar, file.open("ab") as stream:
            size = stream.truncate(part.start)
            try:
                while piece := response.raw.read1(1 << 16, decode_content=False):
                    size += stream.write(piece)
                    if part.stop is not None and size > part.stop:  # the body is not the part that it claims
                        stream.truncate(0)
                        return False
                    bar.update(len(piece))
                    self._check_pace(response.url, size, time.monotonic() - started)
            except urllib3.exceptions.HTTPError:
                return False
        return size == total or (total is None and part.stop is None)

    def _check_pace(self, url: str, size: int, seconds: float) -> None:
        if seconds > _TIMEOUTS_OF_GRACE * self.timeout and size < _CRAWL * seconds:
            cause = self._dead[host_of(url)] = "the server is too slow"
            raise DownloadFailed(cause)


def host_of(url: str) -> str:
    return urlsplit(url).netloc.rpartition("@")[2]


def _proxy_for(url: str) -> str:
    """Return words such as "the proxy gate:3128" if the environment names one for this address, else ""."""
    proxy = select_proxy(url, get_environ_proxies(url))
    # The scheme is optional, and a password must not be shown.
    return f"the proxy {proxy.rpartition('@')[2].rpartition('://')[2].rstrip('/')}" if proxy else ""


def _refusal(response: requests.Response) -> DownloadFailed:
    """A proxy can answer in the server's place, unless it only carries an encrypted connection."""
    speaker, proxy = "the server", _proxy_for(response.url)
    if proxy and urlsplit(response.url).scheme == "http":
        is_its_own = response.status_code == requests.codes.proxy_authentication_required
        speaker = proxy if is_its_own else f"the server or {proxy}"
    cause = f"{speaker} answered {response.status_code} {response.reason}"
    return DownloadFailed(cause, passing=response.status_code in _BUSY)


def _stated_part(response: requests.Response) -> _Part | None:
    """Return the part that a 206 holds, or None if its Content-Range is missing or cannot be true."""
    if not (match := _CONTENT_RANGE.fullmatch(response.headers.get("Content-Range", "").strip())):
        return None
    start, stop, length = int(match[1]), int(match[2]) + 1, None if match[3] == "*" else int(match[3])
    if start >= stop or (length is not None and stop > length):
        return None
    if response.raw.length_remaining not in (None, stop - start):
        return None
    return _Part(response, _Version.of(response, length), start, stop)


def _settled_date(response: requests.Response) -> str | None:
    """Return Last-Modified if it is before Date, as the content can change twice in a second (8.8.2.2)."""
    try:
        modified, sent = (parsedate_to_datetime(response.headers[name]) for name in ("Last-Modified", "Date"))
        return response.headers["Last-Modified"] if modified < sent else None
    except (KeyError, TypeError, ValueError):
        return None


def _send_in_time(
    session: requests.Session, request: requests.PreparedRequest, timeout: float
) -> requests.Response:
    """requests puts no limit on looking a name up, and waits anew for each of a host's addresses."""
    answer: SimpleQueue[requests.Response | Exception] = SimpleQueue()

    def send() -> None:
        try:
            settings = session.merge_environment_settings(str(request.url), {}, True, None, None)
            limits = 0.6 * timeout, timeout
            answer.put(session.send(request, allow_redirects=False, timeout=limits, **settings))
        except Exception as error:
            answer.put(error)

    threading.Thread(target=send, daemon=True).start()
    try:
        outcome = answer.get(timeout=timeout + 1)
    except Empty:
        raise requests.ConnectTimeout from None
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _size(file: Path) -> int:
    return file.stat().st_size if file.exists() else 0
