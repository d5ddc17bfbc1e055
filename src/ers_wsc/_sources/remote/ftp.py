"""Access FTP servers, with one login for each server and thread.

The storage options are those of fsspec's FTP driver, and `verify`. That driver is not used, because
it does not check a server's certificate, logs in again after a partial read, and reports a folder
that it cannot list as empty.
"""

import contextlib
import errno
import ftplib
import os
import posixpath
import re
import socket
import ssl
import threading
import types
from collections.abc import Hashable, Iterator
from typing import Any
from urllib.parse import unquote

import fsspec

from ers_wsc._sources.files import PEEK_SIZE, Place
from ers_wsc._sources.listing import is_system_folder
from ers_wsc._sources.remote.server import Entries, Server, TransientError

_ERRNO = {"226": errno.EACCES, "530": errno.EACCES, "550": errno.ENOENT}
_ADMITS_FAILURE = re.compile(r"(?i)failed to|unable to|could not|permission denied")
_BYTES = "latin-1"  # This encoding has one character for each byte, so it can carry any name.
# With these values of `tls`, fsspec starts TLS as soon as it connects. The version is negotiated.
_IMPLICIT_TLS = ("tls", "sslv23", "tlsv1", "tlsv1_1", "tlsv1_2")
_of_this_thread = threading.local()


class FtpServer(Server):
    """An FTP server. The user name and password are in `options`, not in `url`."""

    def root(self) -> tuple[str, bool]:
        as_written = "/" + self.url.partition("://")[2].partition("/")[2].strip("/")
        with self._session() as ftp:
            for path in (as_written, unquote(as_written, errors="surrogateescape")):
                if _enter(ftp, self._encoded(path)):
                    return path, True
                if _size(ftp, self._encoded(path)) is not None:
                    return path, False
        # Some servers do not report sizes. Reading the file will show whether it exists.
        return as_written, self.url.endswith("/")

    def place(self, path: str) -> Place:
        host = self.url.partition("://")[2].partition("/")[0]
        store = ("ftp", host, self.options.get("username"))
        return Place(f"ftp://{host}{path}", (store, self.parent(path)), (store, path))

    def list_folder(self, folder: str) -> Entries:
        files, subfolders = [], []
        with self._session() as ftp:
            ftp.cwd(self._encoded(folder))
            entries, reply = _entries(ftp)
            for encoded_name, kind in entries.items():
                name = encoded_name.encode(_BYTES).decode(self._encoding, "surrogateescape")
                if name in (".", "..") or kind in ("cdir", "pdir"):
                    continue
                path = posixpath.join(folder, name)
                if kind == "dir" or (
                    kind != "file" and (is_system_folder(name) or _enter(ftp, self._encoded(path)))
                ):
                    subfolders.append(path)
                else:
                    files.append(path)
        # Pure-FTPd stops at a limit, and says so only in the text of its reply.
        doubt = f"the server answered {reply.splitlines()[-1]}" if "truncated" in reply else ""
        return Entries(files, subfolders, doubt)

    def chunks(
        self, path: str, start: int, *, head_first: bool
    ) -> Iterator[tuple[Hashable, bytes]]:
        with self._session() as ftp:
            size = _size(ftp, self._encoded(path))
            with ftp.transfercmd(f"RETR {self._encoded(path)}", start or None) as connection:
                try:
                    while chunk := connection.recv(PEEK_SIZE):
                        yield size, chunk
                        start += len(chunk)
                except GeneratorExit:
                    _abandon_transfer(ftp, connection)
                    return
                if isinstance(connection, ssl.SSLSocket):
                    connection.unwrap()
            ftp.voidresp()
            if size is not None and start < size:
                raise TransientError(
                    errno.EIO, f"the server stopped sending at byte offset {start}"
                )

    @contextlib.contextmanager
    def _session(self) -> Iterator[ftplib.FTP]:
        """Yield the connection. After a failure that may break it, the next use logs in again."""
        key = (os.getpid(), self.place("/").name, repr(self.options))
        connections: dict[Hashable, ftplib.FTP] = vars(_of_this_thread).setdefault("open", {})
        ftp = connections.pop(key, None)
        try:
            if ftp is None or ftp.sock is None:
                ftp = self._log_in()
            try:
                yield ftp
            except ftplib.error_perm:
                connections[key] = ftp
                raise
            connections[key] = ftp
        except ssl.SSLCertVerificationError as error:
            raise OSError(
                errno.EPROTO,
                f"the server's identity could not be confirmed ({error.verify_message}); set the "
                "storage option `verify` to a file of trusted certificates, or to False to accept "
                "any server",
            ) from None
        except ftplib.error_perm as error:
            code = _ERRNO.get(str(error)[:3], errno.EIO)
            raise OSError(code, f"the server answered {error}") from None
        except ftplib.error_temp as error:
            raise TransientError(errno.EIO, f"the server answered {error}") from None
        except EOFError:
            raise TransientError(errno.EIO, "the server closed the connection") from None

    def _log_in(self) -> Any:
        address = fsspec.utils.infer_storage_options(self.url)
        # On the command line, fsspec's configuration is the only way to give options.
        options = {"port": 21, **fsspec.config.conf.get("ftp", {})}
        options |= {key: address[key] for key in ("host", "port") if key in address}
        options |= self.options
        tls, timeout = options.get("tls"), options.get("timeout", 30)
        if isinstance(tls, str) and tls and tls not in _IMPLICIT_TLS:
            raise ValueError(f'tls must be True, False or "tls", not {tls!r}')
        ftp: Any
        if tls:
            context = _tls_context(options.get("verify"))
            ftp = _FtpWithTls(context=context, timeout=timeout, encoding=self._encoding)
        else:
            ftp = _Ftp(timeout=timeout, encoding=self._encoding)
        if tls and isinstance(tls, str):
            ftp.connect_with_tls(options["host"], options["port"])
        else:
            ftp.connect(options["host"], options["port"])
        ftp.login(*(options.get(key) or "" for key in ("username", "password", "acct")))
        # ftplib raises for a name that is not in its encoding, in a listing or in a reply.
        ftp.encoding = _BYTES
        ftp.file.close()
        ftp.file = ftp.sock.makefile("r", encoding=self._encoding, errors="replace")
        if tls:
            ftp.prot_p()
            _reuse_tls_session(ftp)
        return ftp

    @property
    def _encoding(self) -> str:
        return str(self.options.get("encoding", "utf-8"))

    def _encoded(self, path: str) -> str:
        """Return the text that makes ftplib send the bytes of `path`."""
        return path.encode(self._encoding, "surrogateescape").decode(_BYTES)


class _Ftp(ftplib.FTP):
    """A connection that closes when it is dropped, as after a failure or when its thread ends."""

    def __del__(self) -> None:
        self.close()


class _FtpWithTls(_Ftp, ftplib.FTP_TLS):
    def connect_with_tls(self, host: str, port: int) -> None:
        """Connect to a server that expects TLS from the first byte, which ftplib cannot do."""
        self.host, self.port = host, port
        self.sock = socket.create_connection((host, port), self.timeout)
        self.sock = self.context.wrap_socket(self.sock, server_hostname=host)
        self.af, self.file = self.sock.family, self.sock.makefile("r", encoding=self.encoding)
        self.welcome = self.getresp()


def _tls_context(verify: Any) -> ssl.SSLContext:
    """Trust the system's certificates, or those in the file `verify`, or with False any server."""
    if verify is None or isinstance(verify, bool):
        context = ssl.create_default_context()
        if verify is False:
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return context
    try:
        return ssl.create_default_context(cafile=os.path.expanduser(verify))
    except OSError as error:
        cause = f"the certificates in `verify` ({verify}) cannot be read: {error.strerror}"
        raise OSError(errno.EPROTO, cause) from None


def _reuse_tls_session(ftp: Any) -> None:
    """Make each transfer resume the login's TLS session, which vsftpd requires by default."""
    context, control = ftp.context, ftp.sock

    def wrap_socket(*arguments: Any, **options: Any) -> Any:
        return context.wrap_socket(*arguments, session=control.session, **options)

    ftp.context = types.SimpleNamespace(wrap_socket=wrap_socket)


def _entries(ftp: ftplib.FTP) -> tuple[dict[str, str], str]:
    """Return the names in the current folder, with any reported types, and the server's reply."""
    entries: dict[str, str] = {}

    def add_with_facts(line: str) -> None:
        facts, _, name = line.partition(" ")
        kind = re.search(r"(?:^|;)type=([^;]*)", facts.lower())
        entries[name] = kind[1] if kind else ""

    def add(line: str) -> None:
        entries[posixpath.basename(line)] = ""

    try:
        reply = ftp.retrlines("MLSD", add_with_facts)
    except ftplib.error_perm:  # Many servers lack MLSD.
        try:
            reply = ftp.retrlines("NLST", add)
        except (ftplib.error_perm, ftplib.error_temp) as error:
            if "no files" in str(error).lower():  # This is how some servers list an empty folder.
                return {}, ""
            raise
    # vsftpd lists an unreadable folder as empty, and only the text of its reply shows the failure.
    if not entries and _ADMITS_FAILURE.search(reply):
        raise ftplib.error_perm(reply)
    return entries, reply


def _enter(ftp: ftplib.FTP, path: str) -> bool:
    """Try to change into `path`, and return whether it is a folder."""
    try:
        ftp.cwd(path)
    except ftplib.error_perm:
        return False
    return True


def _size(ftp: ftplib.FTP, path: str) -> int | None:
    """Switch to binary transfers, and ask for a file's size."""
    ftp.voidcmd("TYPE I")
    try:
        return ftp.size(path)
    except ftplib.error_perm:
        return None


def _abandon_transfer(ftp: ftplib.FTP, connection: Any) -> None:
    """Stop a download, and read the server's reply so that the connection can be reused."""
    connection.close()
    try:
        ftp.voidresp()
    except ftplib.error_temp:
        pass  # The server reports that the transfer was aborted.
    except ftplib.all_errors:
        ftp.close()
