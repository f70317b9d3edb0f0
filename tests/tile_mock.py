"""A map tile server on loopback."""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PIL import Image


class _Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        place = tuple(int(part) for part in self.path.strip("/").split("/"))
        with self.server.arrival:
            self.server.asked.append(place)
            self.server.arrival.notify_all()
        tile = io.BytesIO()
        Image.new("RGB", (256, 256), (190 + 25 * (sum(place) % 2), 225, 190)).save(tile, "PNG")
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
        self.asked, self.arrival = [], threading.Condition()
        self.pattern = f"http://127.0.0.1:{self.server_port}/{{z}}/{{x}}/{{y}}"
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def wait_for(self, count):
        """The tiles asked for, once there are `count` different ones or patience runs out."""
        with self.arrival:
            self.arrival.wait_for(lambda: len(set(self.asked)) >= count, timeout=120)
            return set(self.asked)

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
