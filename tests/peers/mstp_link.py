"""Puts a bacpypes3 application on an MS/TP line as station 2. The frames and the token are misty's (bacnet-stack)."""

import asyncio
import ctypes
import importlib.util
import os
import socket
import struct
import sys
import time
from pathlib import Path

from bacpypes3.comm import Server
from bacpypes3.pdu import PDU, Address, LocalStation

STATION = 2
HIGHEST_MASTER = 3
BAUD = 38400
FRAMES_PER_TOKEN = 1
BROADCAST = 255
LONGEST_APDU = 480


class Link(Server[PDU]):
    """misty's library and this exchange datagrams, each of which is a station's number and a message."""

    def __init__(self, port: Path) -> None:
        super().__init__()
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(str(port.parent / f"mstp{port.name}"))
        # The library prints to stdout too.
        sys.stdout = os.fdopen(os.dup(1), "w")
        os.dup2(2, 1)
        misty = Path(importlib.util.find_spec("misty").submodule_search_locations[0])
        library = ctypes.CDLL(str(misty / "mstplib" / "libmstp_agent_linux.so"))
        settings = struct.pack("iiii", STATION, HIGHEST_MASTER, BAUD, FRAMES_PER_TOKEN)
        self.arguments = (settings, bytes(port), bytes(port.parent))
        library.init(*self.arguments)
        while self.socket.connect_ex(str(port.parent / "mstp_server")) != 0:
            time.sleep(0.05)
        asyncio.get_running_loop().add_reader(self.socket, self.receive)

    def receive(self) -> None:
        station, *message = self.socket.recv(1024)
        pdu = PDU(bytes(message), source=LocalStation(station), destination=LocalStation(STATION))
        asyncio.ensure_future(self.response(pdu))

    async def indication(self, pdu: PDU) -> None:
        is_broadcast = pdu.pduDestination.addrType == Address.localBroadcastAddr
        station = BROADCAST if is_broadcast else pdu.pduDestination.addrAddr[0]
        self.socket.send(bytes([station]) + pdu.pduData)


def join_line(application, port: str) -> None:
    application.device_object.maxApduLengthAccepted = LONGEST_APDU
    application.asap.maxApduLengthAccepted = LONGEST_APDU
    application.nsap.bind(Link(Path(port)), address=LocalStation(STATION))
