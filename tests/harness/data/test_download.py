"""Ranges, redirects and proxies, against loopback servers that follow a script."""

import os
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler

import pytest

from experiments.data.download import Downloader, DownloadFailed, host_of

CONTENT, CHANGED = bytes(range(100)), bytes(range(100, 200))
LAST_YEAR, NOW = "Wed, 01 Jan 2025 00:00:00 GMT", "Thu, 01 Jan 2026 00:00:00 GMT"


class Scripted(BaseHTTPRequestHandler):
    """Each request gets the next of `server.moods`: a status, headers and a body. The last one stays."""

    def do_GET(self):
        site = self.server
        status, headers, body = site.moods.pop(0) if len(site.moods) > 1 else site.moods[0]
        site.asked.append(self.headers)
        time.sleep(headers.get("Delay", 0))
        self.send_response_only(status)
        for name, value in ({"Date": NOW, "Content-Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name, str(value))
        with suppress(ConnectionError):
            self.end_headers()
            self.wfile.write(body)

    def do_CONNECT(self):
        self.do_GET()

    def log_message(self, *_):
        pass


def whole(content=CONTENT):
    return 200, {}, content


def cut(headers=None, content=CONTENT, at=40):
    return 200, {"Content-Length": len(content), **(headers or {})}, content[:at]


def part(span, body, headers=None):
    return 206, {"Content-Range": span and f"bytes {span}", **(headers or {})}, body


def redirect(location, headers=None):
    return 302, {"Location": location, **(headers or {})}, b""


@pytest.fixture
def script(serve, monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return lambda *answers: serve({}, *answers, handler=Scripted)


@pytest.fixture
def fetch(tmp_path):
    downloader, file = Downloader(10), tmp_path / "file"

    def fetch(url, held=b"", timeout=10):
        downloader.timeout = timeout  # long unless a test is about it, so that a busy machine is no stall
        file.write_bytes(held)
        downloader.fetch(url, file)
        return file.read_bytes()

    return fetch


@pytest.fixture
def use_proxy(monkeypatch):
    def use(proxy):
        monkeypatch.setenv("no_proxy", "nothing.invalid")
        monkeypatch.setenv("all_proxy", proxy.url.replace("//", "//user:secret@"))

    return use


def sent(site, header):
    return [headers[header] for headers in site.asked]


@pytest.mark.parametrize(
    ("headers", "validator"),
    [
        ({"ETag": '"a"', "Last-Modified": LAST_YEAR}, '"a"'),
        ({"ETag": 'W/"a"', "Last-Modified": LAST_YEAR}, LAST_YEAR),
        ({"ETag": 'W/"a"'}, None),
        ({"Last-Modified": NOW}, None),
        ({"Last-Modified": "lately"}, None),
    ],
)
def test_if_range_holds_only_a_strong_validator(script, fetch, headers, validator):
    site = script(cut(headers), part("40-99/100", CONTENT[40:], headers))
    assert fetch(site.url) == CONTENT
    assert sent(site, "If-Range") == [None, validator] and sent(site, "Range") == [None, "bytes=40-"]


def test_the_validator_is_that_of_the_bytes_held(script, fetch):
    site = script(cut({"ETag": '"a"'}), cut({"ETag": '"b"'}, CHANGED, 60), part("60-99/100", CHANGED[60:]))
    assert fetch(site.url) == CHANGED and sent(site, "If-Range") == [None, '"a"', '"b"']


@pytest.mark.parametrize(
    "parts",
    [
        [part("0-99/100", CONTENT)],
        [part("32-99/100", CONTENT[32:])],
        [part("40-69/100", CONTENT[40:70]), part("70-99/100", CONTENT[70:])],
        [part("40-99/100", CONTENT[40:70], {"Content-Length": None}), part("70-99/100", CONTENT[70:])],
        [part("40-99/*", CONTENT[40:]), (416, {"Content-Range": "bytes */100"}, b"")],
        [(503, {}, b""), part("40-99/100", CONTENT[40:])],
    ],
    ids=["all", "overlap", "capped", "cut with no length", "unknown length", "busy"],
)
def test_a_part_goes_where_its_content_range_says(script, fetch, parts):
    site = script(cut(), *parts)
    assert fetch(site.url) == CONTENT and len(site.asked) == 1 + len(parts)


@pytest.mark.parametrize(
    "answer",
    [
        part("50-99/100", CHANGED[50:]),
        part(None, CHANGED),
        part("40-99/90", CHANGED[40:]),
        part("40-99/100", CHANGED),
        part("40-99/100", CHANGED, {"Content-Length": None}),
        part("40-89/90", CHANGED[40:90]),
        part("40-99/100", CHANGED[40:], {"ETag": 'W/"b"'}),
        (416, {"Content-Range": "bytes */40"}, b""),
        (416, {}, b""),
    ],
    ids=["gap", "unplaced", "invalid", "long", "long with no length", "shrunk", "changed", "416", "bare 416"],
)
def test_a_part_that_does_not_fit_starts_the_content_over(script, fetch, answer):
    site = script(cut({"ETag": 'W/"a"'}), answer, whole(CHANGED))
    assert fetch(site.url) == CHANGED and sent(site, "Range") == [None, "bytes=40-", None]


def test_a_file_that_is_whole_is_not_fetched_again(script, fetch):
    site = script((416, {"Content-Range": "bytes */100"}, b""))
    assert fetch(site.url, held=CONTENT) == CONTENT and len(site.asked) == 1


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (part("50-99/100", CONTENT[50:]), "answered 206"),
        ((204, {}, b""), "answered 204"),
        (redirect(None), "answered 302"),
        (redirect("/again"), "redirects without end"),
        (redirect("http://["), "the request failed"),
    ],
)
def test_an_answer_that_is_not_the_content_is_a_failure(script, fetch, answer, cause):
    with pytest.raises(DownloadFailed, match=cause):
        fetch(script(answer).url)


@pytest.mark.slow
def test_each_redirect_has_its_own_time_limit(script, fetch):
    assert fetch(script(*[redirect("/next", {"Delay": 0.1})] * 25, whole()).url, timeout=1) == CONTENT


def test_a_redirect_keeps_the_range_and_the_cookies(script, fetch):
    site = script(redirect("/next", {"Set-Cookie": "seen=1"}), part("40-99/100", CONTENT[40:]))
    assert fetch(site.url, held=CONTENT[:40]) == CONTENT
    assert (site.asked[1]["Range"], site.asked[1]["Cookie"]) == ("bytes=40-", "seen=1")


def test_a_dead_host_does_not_speak_for_one_that_redirects_to_it(script, fetch):
    dead = script("dead")
    site = script(redirect(dead.url), whole())
    with pytest.raises(DownloadFailed, match=f"redirects to {host_of(dead.url)}, and the server cannot be"):
        fetch(site.url)
    assert fetch(site.url) == CONTENT


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_a_dead_proxy_is_named_and_does_not_speak_for_the_server(
    script, fetch, use_proxy, monkeypatch, scheme
):
    site, proxy = script(whole()), script("dead")
    use_proxy(proxy)
    with pytest.raises(DownloadFailed, match=f"^the proxy {host_of(proxy.url)} cannot be reached$"):
        fetch(site.url.replace("http", scheme))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    assert fetch(site.url) == CONTENT


@pytest.mark.parametrize(
    ("scheme", "answer", "cause"),
    [
        ("http", (407, {}, b""), "^the proxy {} answered 407"),
        ("http", (502, {}, b""), "^the server or the proxy {} answered 502"),
        ("https", (403, {}, b""), "^the proxy {} did not pass the request on .*403"),
        ("http", (200, {"Delay": 0.6}, b""), "does not answer through the proxy {}$"),
    ],
)
def test_a_proxy_that_fails_one_host_still_serves_another(script, fetch, use_proxy, scheme, answer, cause):
    use_proxy(proxy := script(answer, whole()))
    with pytest.raises(DownloadFailed, match=cause.format(host_of(proxy.url))):
        fetch(script("dead").url.replace("http", scheme), timeout=0.4 if "Delay" in answer[1] else 10)
    assert fetch(script("dead").url) == CONTENT
