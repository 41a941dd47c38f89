"""A bacpypes3 field device for the gateway to read: bacnet_field.py ADDRESS INSTANCE KIND.

It has analog-input 1 to 60, each of which holds its number, and a commandable analog-value 2 and
binary-value 3. It prints `ready`, and then one line for each command that it reads. KIND is:

full    it has every service
plain   it rejects ReadPropertyMultiple and SubscribeCOV
deaf    it says nothing to those two
small   it aborts a ReadPropertyMultiple for more than five objects
routed  it is station 12 on network 5, behind a router that is device 1 at ADDRESS
old     it does not take "any instance" for its own
mstp    it is station 2 on the serial port ADDRESS
"""

import asyncio
import collections
import sys

from bacpypes3.apdu import AbortPDU
from bacpypes3.app import Application
from bacpypes3.errors import ExecutionError
from bacpypes3.local.analog import AnalogInputObject, AnalogValueObjectCmd
from bacpypes3.local.binary import BinaryValueObjectCmd
from bacpypes3.local.device import DeviceObject
from bacpypes3.local.networkport import NetworkPortObject
from bacpypes3.pdu import Address
from bacpypes3.primitivedata import ObjectIdentifier
from bacpypes3.vlan import VirtualNetwork
from mstp_link import join_line

SERVICES = {5: "subscribe", 12: "read", 14: "read-multiple", 15: "write"}
ANY_INSTANCE = 4194303


class Device(Application):
    def watch(self, kind: str) -> None:
        """Counts the requests, and loses some before the application layer sees them."""
        self.kind, self.counts, self.losses = kind, collections.Counter(), collections.Counter()
        deliver = self.asap.confirmation

        async def confirmation(pdu) -> None:
            is_request = pdu.pduData[0] >> 4 == 0
            service = SERVICES.get(pdu.pduData[3]) if is_request else None
            self.counts[service] += 1
            if self.losses[service] > 0:
                self.losses[service] -= 1
            elif kind != "deaf" or service not in ("subscribe", "read-multiple"):
                await deliver(pdu)

        self.asap.confirmation = confirmation
        if kind == "plain":
            self.do_ReadPropertyMultipleRequest = self.do_SubscribeCOVRequest = None

    async def do_ReadPropertyMultipleRequest(self, apdu) -> None:
        if self.kind == "small" and len(apdu.listOfReadAccessSpecs) > 5:
            await self.response(AbortPDU(srv=True, reason="buffer-overflow", context=apdu))
        else:
            await super().do_ReadPropertyMultipleRequest(apdu)

    async def do_ReadPropertyRequest(self, apdu) -> None:
        if apdu.objectIdentifier[0] != ObjectIdentifier("device,0")[0]:
            self.counts["read-point"] += 1
        elif self.kind == "old" and apdu.objectIdentifier[1] == ANY_INSTANCE:
            raise ExecutionError(errorClass="object", errorCode="unknownObject")
        await super().do_ReadPropertyRequest(apdu)

    def perform(self, words: list[str]) -> object:
        match words:
            case ["i-am", target]:
                self.i_am(Address(target))
            case ["count", service]:
                return self.counts[service]
            case ["lose", service, number]:
                self.losses[service] = int(number)
            case ["losses", service]:
                return self.losses[service]
            case ["set", name, value]:
                self.get_object_id(ObjectIdentifier(name)).presentValue = float(value)
            case ["reliability", name, value]:
                self.get_object_id(ObjectIdentifier(name)).reliability = value
            case ["tell-flags", name]:
                # Without this, bacpypes3 goes on notifying the flags that it had at the start.
                point = self.get_object_id(ObjectIdentifier(name))
                for monitor in point._property_monitors["statusFlags"]:
                    monitor(None, point.statusFlags)
            case ["commands", name]:
                slots = enumerate(self.get_object_id(ObjectIdentifier(name)).priorityArray, 1)
                return [(n, int(getattr(s, s._choice))) for n, s in slots if s._choice != "null"]
            case _:
                raise ValueError(words)
        return "done"


def device_object(instance: int, name: str) -> DeviceObject:
    return DeviceObject(
        objectIdentifier=("device", instance), objectName=name, vendorName="Acme", modelName="X1"
    )


def ip_port(address: str, **settings: object) -> NetworkPortObject:
    return NetworkPortObject(
        address, objectIdentifier="network-port,1", objectName="IP", **settings
    )


def virtual_port(station: int) -> NetworkPortObject:
    return NetworkPortObject(
        objectIdentifier="network-port,2",
        objectName="Line",
        networkType="virtual",
        networkInterfaceName="line",
        protocolLevel="bacnet-application",
        networkNumber=5,
        networkNumberQuality="configured",
        macAddress=bytes([station]),
    )


def points() -> list:
    inputs = [
        AnalogInputObject(
            objectIdentifier=("analog-input", number),
            objectName=f"Room {number}",
            description="Air temperature",
            presentValue=float(number),
            units="degrees-celsius",
            reliability="no-fault-detected",
            covIncrement=0.1,
        )
        for number in range(1, 61)
    ]
    return [
        *inputs,
        AnalogValueObjectCmd(
            objectIdentifier="analog-value,2", objectName="Setpoint", presentValue=0.0
        ),
        BinaryValueObjectCmd(
            objectIdentifier="binary-value,3", objectName="Fan", presentValue="inactive"
        ),
    ]


async def main(address: str, instance: str, kind: str) -> None:
    if kind == "routed":
        VirtualNetwork("line")
        outer = ip_port(address, networkNumber=1, networkNumberQuality="configured")
        Application.from_object_list([device_object(1, "Router"), outer, virtual_port(1)])
        ports = [virtual_port(12)]
    else:
        ports = [] if kind == "mstp" else [ip_port(address)]
    itself = device_object(int(instance), "Air handler")
    device = Device.from_object_list([itself, *ports, *points()])
    if kind == "mstp":
        join_line(device, address)
    device.watch(kind)
    print("ready", flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        print(device.perform(line.split()), flush=True)


asyncio.run(main(*sys.argv[1:]))
