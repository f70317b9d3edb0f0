"""nginx on loopback, which serves the dashboard under a path and strips that path, as JupyterHub does."""

import contextlib
import subprocess

from benchmarks.dashboard import free_port, wait_until_listening

PREFIX = "/user/ann/lab"
CONFIG = """
daemon off; master_process off; pid {folder}/pid; error_log stderr;
events {{}}
http {{
  access_log off; client_max_body_size 50m;
  client_body_temp_path {folder}; proxy_temp_path {folder}; fastcgi_temp_path {folder};
  uwsgi_temp_path {folder}; scgi_temp_path {folder};
  server {{
    listen 127.0.0.1:{port};
    location / {{ return 404; }}
    location {prefix}/ {{
      proxy_pass {app}/;
      proxy_http_version 1.1;
      proxy_set_header Host $http_host;
      proxy_set_header Upgrade $http_upgrade;
      proxy_set_header Connection upgrade;
      proxy_read_timeout 1d;
    }}
  }}
}}
"""


@contextlib.contextmanager
def proxy_to(app, program, folder):
    """Yields the app's address behind the proxy."""
    port = free_port()
    (folder / "nginx.conf").write_text(CONFIG.format(folder=folder, port=port, prefix=PREFIX, app=app))
    with subprocess.Popen([program, "-e", "stderr", "-p", folder, "-c", folder / "nginx.conf"]) as process:
        try:
            wait_until_listening("nginx", process, port)
            assert process.poll() is None, "nginx did not start"
            yield f"http://127.0.0.1:{port}{PREFIX}"
        finally:
            process.kill()
