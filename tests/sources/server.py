"""A web server on loopback that can misbehave, and counts what it sends."""

import contextlib
import http.server
import re
import threading
from collections import Counter, defaultdict
from urllib.parse import quote, unquote, urlsplit


class Site(http.server.ThreadingHTTPServer):
    daemon_threads = True

    def __init__(self, files, *, ranges=True, lengths=True, guard=lambda request: True):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.files, self.ranges, self.lengths, self.guard = files, ranges, lengths, guard
        # `ranges` may be an HTTP status with which to refuse range requests. A value in `files` may
        # be a string, which is a URL to redirect to.
        self.headers = {}
        """More headers for the responses to each path."""
        self.sent, self.requests = Counter(), Counter()
        self.faults = defaultdict(list)
        """The faults for the next requests to each path.

        A fault is a status, a pair of a status and a Retry-After value, or "drop", which closes the
        connection halfway through the body.
        """
        self.url = f"http://127.0.0.1:{self.server_port}"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,)).start()
        return self

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()

    def page(self, folder):
        inside = (name.removeprefix(folder) for name in self.files if name.startswith(folder))
        names = {"".join(name.partition("/")[:2]) for name in inside}
        links = ["../", "?C=N;O=D", "/", *map(quote, sorted(names))]
        return "".join(f'<a href="{link}">x</a>' for link in links).encode() if names else None


class _Handler(http.server.BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def _send_more_headers(self, path):
        for name, value in self.server.headers.get(path, {}).items():
            self.send_header(name, value)

    def do_GET(self):
        site, path = self.server, unquote(urlsplit(self.path).path)[1:]
        site.requests[path] += 1
        fault = site.faults[path].pop(0) if site.faults[path] else None
        if isinstance(fault, tuple):
            self.send_response(fault[0])
            self.send_header("Retry-After", fault[1])
            self.end_headers()
            return
        is_folder = path.endswith("/") or not path
        content = site.files.get(path, site.page(path) if is_folder else None)
        content = content(self) if callable(content) else content
        status = fault if isinstance(fault, int) else 404 if content is None else 200
        if isinstance(content, str):
            self.send_response(302)
            self.send_header("Location", content)
            self._send_more_headers(path)
            self.end_headers()
            return
        if isinstance(site.ranges, int) and site.ranges > 1 and "Range" in self.headers:
            status = site.ranges
        if status != 200 or not site.guard(self):
            self.send_error(401 if status == 200 else status)
            return
        part = site.ranges and re.match(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        self.send_response(206 if part else 200)
        if part:
            size, start = len(content), int(part[1])
            content = content[start : int(part[2] or size) + 1]
            self.send_header("Content-Range", f"bytes {start}-{start + len(content) - 1}/{size}")
        self.send_header("Content-Type", "text/html" if path == "login" else "text/plain")
        if site.lengths:
            self.send_header("Content-Length", str(len(content)))
        self._send_more_headers(path)
        self.end_headers()
        with contextlib.suppress(ConnectionError):
            for at in range(0, len(content) // (2 if fault == "drop" else 1), 1 << 14):
                site.sent[path] += self.wfile.write(content[at : at + (1 << 14)])
