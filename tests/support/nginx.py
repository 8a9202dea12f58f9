"""A real nginx on loopback, with the block that the guide gives."""

import contextlib
import re
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support.clocks import wait_until
from tests.support.command import AS_A_USER, TOP
from tests.support.serving import serving

_SETTINGS = """
daemon off;
master_process off;
pid pid;
events {{}}
http {{
    access_log off;
    {folders}
    server {{
        listen 127.0.0.1:{port};
        {block}
        location / {{ return 418; }}
    }}
}}
"""
_FOLDERS = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@contextlib.contextmanager
def behind_nginx(url, *, strips=False, without=None, start=AS_A_USER):
    """Yields the public address of a `mer serve`. `without` is a directive to leave out."""
    program = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if program is None:
        pytest.skip("nginx is not installed")
    guide = (TOP / "docs/guide/serve.md").read_text()
    [block] = re.findall(r"(?s)```text\n([^`]*proxy_pass.*?)```", guide)
    if without:
        block = re.sub(f"{without} .*", "", block)
    with socket.create_server(("127.0.0.1", 0)) as kept, tempfile.TemporaryDirectory() as name:
        port, folder = kept.getsockname()[1], Path(name)
        with serving(url, "--url", site := f"http://127.0.0.1:{port}/mer", start=start) as web:
            block = block.replace("127.0.0.1:8000", web.base_url.netloc.decode() + "/" * strips)
            folders = " ".join(f"{kind}_temp_path {kind};" for kind in _FOLDERS)
            (folder / "conf").write_text(_SETTINGS.format(folders=folders, port=port, block=block))
            kept.close()
            with subprocess.Popen([program, "-p", folder, "-c", "conf", "-e", "stderr"]) as process:
                try:
                    wait_until(lambda: (folder / "pid").exists() or process.poll() is not None)
                    assert process.poll() is None
                    yield site
                finally:
                    process.kill()
