"""A map tile server on loopback."""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PIL import Image


class _Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(tuple(int(part) for part in self.path.strip("/").split("/")))
        tile = io.BytesIO()
        Image.new("RGB", (256, 256), (190 + 25 * (sum(self.server.asked[-1]) % 2), 225, 190)).save(tile, "PNG")
        self.send_response(200)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.send_header("Content-Type", "image/png")
        self.end_headers()
        self.wfile.write(tile.getvalue())

    def log_message(self, *_):
        pass


class TileMock(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Tiles)
        self.asked = []
        self.pattern = f"http://127.0.0.1:{self.server_port}/{{z}}/{{x}}/{{y}}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
