"""What receives the gateway's messages. Each prints `ready`, and then a line of JSON for each.

messages.py mail PORT [CERTIFICATE KEY]  aiosmtpd; with TLS, it wants `plant` and `secret`
messages.py webhook PORT                 Python's HTTP server, which fails the first request
messages.py modem SERIAL_PORT            a stand-in with the PIN 1234; smspdudecoder reads its texts,
                                         and each line on stdin is a caller's number
"""

import email
import email.policy
import io
import json
import ssl
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import serial
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from smspdudecoder.fields import SMSSubmit


def report(**fields: object) -> None:
    print(json.dumps(fields), flush=True)


class Mailbox:
    async def handle_DATA(self, _server, _session, envelope) -> str:
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        files = [part.get_content() for part in mail.iter_attachments()]
        report(
            to=envelope.rcpt_tos,
            subject=mail["subject"],
            body=mail.get_body().get_content(),
            files=files,
            headers=mail.keys(),
        )
        return "250 OK"


def mail(port: str, *pem: str) -> None:
    options = {}
    if pem:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*pem)
        options = {
            "tls_context": context,
            "require_starttls": True,
            "auth_required": True,
            "authenticator": lambda *given: AuthResult(
                success=tuple(given[-1]) == (b"plant", b"secret"), handled=False
            ),
        }
    Controller(Mailbox(), hostname="127.0.0.1", port=int(port), **options).start()
    print("ready", flush=True)
    sys.stdin.read()


class Hook(BaseHTTPRequestHandler):
    has_failed = False

    def do_POST(self) -> None:
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.send_response(200 if Hook.has_failed else 503)
        self.end_headers()
        if Hook.has_failed:
            report(path=self.path, **body)
        Hook.has_failed = True


def webhook(port: str) -> None:
    server = HTTPServer(("127.0.0.1", int(port)), Hook)
    print("ready", flush=True)
    server.serve_forever()


def modem(path: str) -> None:
    port, is_locked = serial.Serial(path), True

    def ring() -> None:
        for number in sys.stdin:
            port.write(f'\r\nRING\r\n\r\n+CLIP: "{number.strip()}",145\r\n'.encode())

    threading.Thread(target=ring, daemon=True).start()
    print("ready", flush=True)
    while True:
        command = port.read_until(b"\r").decode().strip("\x1b\r")
        is_locked &= command != 'AT+CPIN="1234"'
        if command == "AT+CPIN?":
            port.write(b"\r\n+CPIN: SIM PIN\r\n" if is_locked else b"\r\n+CPIN: READY\r\n")
        elif command.startswith("AT+CMGS=") and not is_locked:
            port.write(b"\r\n> ")
            pdu = port.read_until(b"\x1a")[:-1].decode()
            assert len(pdu) == 2 + 2 * int(command[8:])
            text = SMSSubmit.decode(io.StringIO(pdu))
            report(to=text["recipient"]["number"], text=text["user_data"]["data"])
        elif command == "ATH" or (command.startswith("AT+CPIN=") and is_locked):
            report(command=command)
        port.write(
            b"\r\nERROR\r\n" if is_locked and command.startswith("AT+CPIN=") else b"\r\nOK\r\n"
        )


{"mail": mail, "webhook": webhook, "modem": modem}[sys.argv[1]](*sys.argv[2:])
