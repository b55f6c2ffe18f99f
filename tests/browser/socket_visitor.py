"""A visitor with no browser: it speaks Bokeh's websocket protocol to a server on loopback."""

import asyncio
import json
import re
import time
import uuid
from urllib.parse import urlencode

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect


def _mapping(**entries):
    return {"type": "map", "entries": [list(entry) for entry in entries.items()]}


def _objects(node):
    if isinstance(node, dict):
        if node.get("type") == "object":
            yield node
        node = list(node.values())
    if isinstance(node, list):
        for child in node:
            yield from _objects(child)


async def fetch_page(port, path="/", **query):
    reply = await AsyncHTTPClient(max_clients=200).fetch(
        f"http://127.0.0.1:{port}{path}?{urlencode(query)}", request_timeout=120
    )
    return reply.body.decode()


def token_in(page):
    return re.search(r'"token":\s*"([^"]+)"', page)[1]


async def session_token(port, **query):
    return token_in(await fetch_page(port, **query))


class SocketVisitor:
    """`document` is the text that it pulled, and `refused` whether that only says that the server is full."""

    def __init__(self):
        self._boards, self._fields, self._awaited = {}, {}, {}

    async def join(self, port, **query):
        return await self.connect(port, await session_token(port, **query))

    async def connect(self, port, token, path="/ws"):
        self._socket = await websocket_connect(
            HTTPRequest(f"ws://127.0.0.1:{port}{path}", connect_timeout=120, request_timeout=120),
            subprotocols=["bokeh", token],
            max_message_size=2**28,
        )
        self._socket.protocol.set_nodelay(True)  # As browsers do.
        self._reader = asyncio.create_task(self._read())
        await self.hear('"ACK"')
        document = self.hear('"roots"')
        self._send("PULL-DOC-REQ", {})
        self.document = await document
        self.refused = '"refusal"' in self.document
        for model in _objects(json.loads(self.document)):
            data = model.get("attributes", {}).get("data")
            parts = data.get("attributes", {}) if isinstance(data, dict) else {}
            if "readouts" in parts:
                self._boards["page"] = model["id"]
                specs = json.loads(parts["sidebar"])["specs"]
                self._fields = {spec["label"]: name for name, spec in specs.items()}
            elif "subjects" in parts:
                self._boards["header"] = model["id"]
        self._event("document_ready", _mapping())
        return self

    async def enter(self, label, value):
        """Move a control of the first page."""
        return await self.do("set", self._fields[label], value)

    async def do(self, what, name=None, value=None, board="page"):
        """Returns the seconds until the server has sent all that it redraws at once."""
        ticket, start = uuid.uuid4().hex, time.perf_counter()
        answer = self.hear(ticket)
        data = _mapping(ticket=ticket, do=what, name=name, value=value)
        self._event("data_event", _mapping(model={"id": self._boards[board]}, data=data))
        await answer
        return time.perf_counter() - start

    def finished(self):
        """The next time that the progress bar is taken away."""
        return self.hear('\\"progress\\":\\"\\"')

    def hear(self, text, seconds=120):
        """The next message that holds `text`."""
        self._awaited[text] = asyncio.get_running_loop().create_future()
        return asyncio.wait_for(self._awaited[text], seconds)

    async def leave(self):
        self._socket.close()
        await self._reader

    def _event(self, name, values):
        event = {"type": "event", "name": name, "values": values}
        self._send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    def _send(self, kind, content):
        for part in ({"msgid": uuid.uuid4().hex, "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _read(self):
        while (message := await self._socket.read_message()) is not None:
            if isinstance(message, str):
                for text in [text for text in self._awaited if text in message]:
                    if not (future := self._awaited.pop(text)).done():
                        future.set_result(message)
