import socket
import threading
import time
from contextlib import ExitStack, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest


class Site(BaseHTTPRequestHandler):
    """Serves `server.files`. Each request uses up one of `server.moods`, and the last mood stays."""

    def do_GET(self):
        site = self.server
        mood = site.moods.pop(0) if len(site.moods) > 1 else site.moods[0]
        start = 0 if "rangeless" in mood else int(self.headers.get("Range", "bytes=0-")[6:-1])
        site.asked.append(start)
        content = (
            b"<html><body>Buy this domain</body></html>" if mood == "parked" else site.files.get(self.path)
        )
        if mood == "silent":
            site.closing.wait()
        elif content is None or mood == "busy":
            self.send_error(503 if mood == "busy" else 404)
        elif start >= len(content):
            self.send_error(416)
        else:
            self.send_response(206 if start else 200)
            self.send_header("Content-Length", str(len(content) - start))
            if start:
                self.send_header("Content-Range", f"bytes {start}-{len(content) - 1}/{len(content)}")
            self.end_headers()
            with suppress(ConnectionError):
                self._send(content, start, mood)

    def _send(self, content, start, mood):
        if mood == "slow":
            for byte in content[start:]:
                self.wfile.write(bytes([byte]))
                time.sleep(0.05)
        elif mood in ("cut", "stalled", "cut, rangeless"):
            self.wfile.write(content[start : len(content) // 2])
            self.server.closing.wait(None if mood == "stalled" else 0)
        else:
            self.wfile.write(content[start:])

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(monkeypatch, tmp_path):
    """Starts loopback servers. The mood "dead" gives a port on which nothing listens."""
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path / "cache")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("BIHREPRO_OFFLINE", "BIHREPRO_DATA"):
        monkeypatch.delenv(name, raising=False)

    def start(files, *moods, handler=Site):
        site = ThreadingHTTPServer(("127.0.0.1", 0), handler, bind_and_activate=False)
        site.socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
        site.socket.bind(("127.0.0.1", 0))
        site.files, site.moods, site.asked, site.closing = (
            files,
            list(moods or ["well"]),
            [],
            threading.Event(),
        )
        site.url = f"http://127.0.0.1:{site.socket.getsockname()[1]}"
        stack.callback(site.server_close)
        if moods != ("dead",):
            site.server_activate()
            threading.Thread(target=site.serve_forever, args=(0.01,), daemon=True).start()
            stack.callback(site.shutdown)
            stack.callback(site.closing.set)
        return site

    with ExitStack() as stack:
        yield start
