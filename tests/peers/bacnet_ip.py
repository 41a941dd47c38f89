"""A bacpypes3 device and client: bacnet_ip.py OWN_ADDRESS TARGET_ADDRESS.

It is device 900, with analog-input 1, and a commandable analog-value 2 and binary-value 3. It prints
`ready`, and then one line for each command that it reads.
"""

import asyncio
import sys

from bacpypes3.apdu import ErrorRejectAbortNack
from bacpypes3.app import Application
from bacpypes3.argparse import SimpleArgumentParser
from bacpypes3.local.analog import AnalogInputObject, AnalogValueObjectCmd
from bacpypes3.local.binary import BinaryValueObjectCmd
from bacpypes3.pdu import Address
from bacpypes3.primitivedata import Null, ObjectIdentifier


async def perform(app: Application, target: Address, words: list[str]) -> object:
    match words:
        case ["who-is"]:
            return [
                str(found.iAmDeviceIdentifier)
                for found in await app.who_is(address=target, timeout=1)
            ]
        case ["i-am"]:
            return app.i_am(target)
        case ["read", name, prop]:
            value = await app.read_property(target, name, prop)
            return [str(item) for item in value] if prop == "object-list" else value
        case ["read-all", name]:
            results = await app.read_property_multiple(target, [ObjectIdentifier(name), ["all"]])
            return " ".join(f"{prop}={value}" for _, prop, _, value in results)
        case ["write", name, value, priority]:
            sent = Null(()) if value == "null" else value
            await app.write_property(target, name, "present-value", sent, priority=int(priority))
            return "written"
        case ["await-change", name, how]:
            subscription = app.change_of_value(
                target, ObjectIdentifier(name), None, how == "confirmed", 60
            )
            async with subscription:
                values = 0
                while True:
                    prop, value = await subscription.get_value()
                    if str(prop) == "present-value":
                        values += 1
                        if values == 2:
                            return value
                        print(value, flush=True)
        case ["own", name]:
            return app.get_object_id(ObjectIdentifier(name)).presentValue
    raise ValueError(words)


async def main() -> None:
    host, port = sys.argv[1].split(":")
    arguments = ["--address", f"{host}/32:{port}", "--instance", "900", "--name", "Peer"]
    app = Application.from_args(SimpleArgumentParser().parse_args(arguments))
    app.add_object(
        AnalogInputObject(
            objectIdentifier="analog-input,1", objectName="Outdoor", presentValue=-3.7
        )
    )
    app.add_object(
        AnalogValueObjectCmd(
            objectIdentifier="analog-value,2", objectName="Setpoint", presentValue=0.0
        )
    )
    app.add_object(
        BinaryValueObjectCmd(
            objectIdentifier="binary-value,3", objectName="Fan", presentValue="inactive"
        )
    )
    print("ready", flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        try:
            print(await perform(app, Address(sys.argv[2]), line.split()), flush=True)
        except ErrorRejectAbortNack as error:
            print("error", error, flush=True)


asyncio.run(main())
