"""A session that speaks Streamlit's own protocol: thirty browsers would take the server's cores for themselves."""

import asyncio
import time
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from .dashboard import Server


class Session:
    def __init__(self, socket: Any) -> None:
        self._socket = socket
        self.elements: list[Any] = []
        self.refresh: Any = None

    async def open(self, page: str, query: str = "", widgets: tuple[dict[str, Any], ...] = ()) -> float:
        """Runs a page as the browser would ask for it. Returns the seconds until it was drawn."""
        message, began = BackMsg(), time.perf_counter()
        message.rerun_script.page_name, message.rerun_script.query_string = page, query
        for widget in widgets:
            message.rerun_script.widget_states.widgets.add(**widget)
        await self._socket.send(message.SerializeToString())
        self.elements, self.refresh = [], None
        while True:
            reply = ForwardMsg.FromString(await self._socket.recv())
            kind = reply.WhichOneof("type")
            if kind == "delta":
                self.elements.append(reply.delta.new_element)
                if reply.delta.new_element.HasField("exception"):
                    raise RuntimeError(f"The {page} page raised an exception.")
            elif kind == "auto_rerun":
                self.refresh = reply.auto_rerun
            elif kind == "script_finished" and reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return time.perf_counter() - began

    def says(self, text: str) -> bool:
        return any(text.encode() in element.SerializeToString() for element in self.elements)

    def widget(self, kind: str, label: str) -> str:
        return next(getattr(e, kind).id for e in self.elements if e.HasField(kind) and getattr(e, kind).label == label)

    async def follow(self, page: str) -> None:
        """Redraws the whole page as often as its own timer redraws the results, until its job is done."""
        while not self.says("Done:"):
            await asyncio.sleep(self.refresh.interval if self.refresh else 1)
            await self.open(page)


def connect_to(server: Server) -> Any:
    return connect(
        f"ws://127.0.0.1:{server.port}/_stcore/stream", max_size=None, ping_interval=None, open_timeout=60, proxy=None
    )
