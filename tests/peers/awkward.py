"""Receivers of messages that do not simply take them. Each prints `ready`, and then lines of JSON.

awkward.py mail PORT          aiosmtpd, which wants a full host name, knows no `gone@`, and has
                              no room for `full@` until a line comes on stdin
awkward.py webhook PORT REST  Python's HTTP server, which answers the first request with 429 and
                              REST as `Retry-After`; `date` stands for a time 5 s ahead
awkward.py modem PORT MODEL   a stand-in with the PIN 1234. MODEL is `busy`, `puk`, `cvhu` or
                              `chup`. Each line on stdin is a caller's number.
"""

import email
import email.utils
import json
import re
import sys
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import serial
from aiosmtpd.controller import Controller


def report(**fields: object) -> None:
    print(json.dumps(fields), flush=True)


class Mailbox:
    is_full = True

    async def handle_RCPT(self, _server, session, envelope, address, _options) -> str:
        if not re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)+", session.host_name, re.IGNORECASE):
            return "504 need a fully qualified host name"
        if address.startswith("gone@"):
            return "550 no such user"
        if address.startswith("full@") and self.is_full:
            return "452 the mailbox is full"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, session, envelope) -> str:
        subject = email.message_from_bytes(envelope.content)["subject"]
        report(to=envelope.rcpt_tos, subject=subject, hello=session.host_name)
        return "250 OK"


def mail(port: str) -> None:
    mailbox = Mailbox()
    Controller(mailbox, hostname="127.0.0.1", port=int(port)).start()
    print("ready", flush=True)
    for _ in sys.stdin:
        mailbox.is_full = False


def webhook(port: str, rest: str) -> None:
    class Hook(BaseHTTPRequestHandler):
        rested_at = None

        def do_POST(self) -> None:
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            if Hook.rested_at is not None:
                report(body=body, is_early=time.time() < Hook.rested_at)
                self.send_response(200)
            elif rest == "date":
                Hook.rested_at = int(time.time()) + 5
                self.send_response(429)
                self.send_header("Retry-After", email.utils.formatdate(Hook.rested_at, usegmt=True))
            else:
                Hook.rested_at = time.time() + int(rest)
                self.send_response(429)
                self.send_header("Retry-After", rest)
            self.end_headers()

    server = HTTPServer(("127.0.0.1", int(port)), Hook)
    print("ready", flush=True)
    server.serve_forever()


class Modem:
    def __init__(self, path: str, model: str) -> None:
        self.port, self.model = serial.Serial(path), model
        self.sim = {"busy": "SIM PIN", "puk": "SIM PUK"}.get(model, "READY")
        self.has_error_codes = self.ath_hangs_up = False
        self.refusals: dict[str, int] = {}

    def is_busy_for(self, name: str) -> bool:
        """The `busy` model refuses each command that needs the SIM twice."""
        self.refusals[name] = self.refusals.get(name, 0) + 1
        return self.model == "busy" and self.refusals[name] <= 2

    def answer(self, command: str) -> str:
        name = command.split("=")[0]
        if name in ("AT+CPIN?", "AT+CPIN", "AT+CMGF", "AT+CMGS") and self.is_busy_for(name):
            code = "+CMS ERROR: 314" if name.startswith("AT+CMG") else "+CME ERROR: 14"
            return code if self.has_error_codes else "ERROR"
        if name == "AT+CPIN?":
            return f"+CPIN: {self.sim}\r\n\r\nOK"
        if name == "AT+CVHU" and self.model != "cvhu":
            return "ERROR"
        if name == "AT+CPIN":
            self.sim = "READY"
            report(did="unlock")
        elif name == "AT+CMGS":
            self.port.write(b"\r\n> ")
            self.port.read_until(b"\x1a")
            report(did="send")
        elif (name == "ATH" and self.ath_hangs_up) or (name == "AT+CHUP" and self.model == "chup"):
            report(did="hang up")
        self.has_error_codes |= command == "AT+CMEE=1"
        self.ath_hangs_up |= command == "AT+CVHU=0"
        return "OK"

    def ring(self) -> None:
        for number in sys.stdin:
            self.port.write(f'\r\nRING\r\n\r\n+CLIP: "{number.strip()}",145\r\n'.encode())


def modem(path: str, model: str) -> None:
    device = Modem(path, model)
    threading.Thread(target=device.ring, daemon=True).start()
    print("ready", flush=True)
    while True:
        command = device.port.read_until(b"\r").decode().strip("\x1b\r")
        device.port.write(f"\r\n{device.answer(command)}\r\n".encode())


{"mail": mail, "webhook": webhook, "modem": modem}[sys.argv[1]](*sys.argv[2:])
