"""The other side of the BACnet benchmark: bacnet_site.py GATEWAY_PORT DEVICES DEAD POINTS SUBSCRIPTIONS.

It opens a port for each field device, and prints those as JSON. The first DEAD of them never
answer. At a line on stdin, a workstation subscribes to the gateway's first analog values. At
each further line, it prints its counts as JSON.
"""

import asyncio
import json
import socket
import sys

from bacpypes3.apdu import SimpleAckPDU, SubscribeCOVRequest
from bacpypes3.app import Application
from bacpypes3.local.analog import AnalogInputObject
from bacpypes3.local.device import DeviceObject
from bacpypes3.local.networkport import NetworkPortObject
from bacpypes3.pdu import Address

counts = {"subscriptions": 0, "notifications": 0, "polls": 0}


class Node(Application):
    async def do_ReadPropertyMultipleRequest(self, apdu) -> None:
        # A poll may take several questions, and begins with the first point.
        counts["polls"] += apdu.listOfReadAccessSpecs[0].objectIdentifier[1] == 0
        await super().do_ReadPropertyMultipleRequest(apdu)

    async def do_UnconfirmedCOVNotificationRequest(self, _apdu) -> None:
        counts["notifications"] += 1

    async def do_ConfirmedCOVNotificationRequest(self, apdu) -> None:
        counts["notifications"] += 1
        await self.response(SimpleAckPDU(context=apdu))


def bound_socket() -> socket.socket:
    bound = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    bound.bind(("127.0.0.1", 0))
    return bound


def node(instance: int, port: int, points: int) -> Node:
    address = f"127.0.0.1/32:{port}"
    objects = [
        DeviceObject(objectIdentifier=("device", instance), objectName=f"Device {instance}"),
        NetworkPortObject(address, objectIdentifier="network-port,1", objectName="IP"),
    ]
    for number in range(points):
        objects.append(
            AnalogInputObject(
                objectIdentifier=("analog-input", number),
                objectName=f"Input {number}",
                presentValue=float(number),
                covIncrement=0.1,
            )
        )
    return Node.from_object_list(objects)


async def subscribe(workstation: Node, gateway: int, subscriptions: int) -> None:
    for number in range(subscriptions):
        request = SubscribeCOVRequest(
            subscriberProcessIdentifier=1,
            monitoredObjectIdentifier=("analog-value", number),
            issueConfirmedNotifications=number % 2 == 0,
            lifetime=3600,
            destination=Address(f"127.0.0.1:{gateway}"),
        )
        await workstation.request(request)
        counts["subscriptions"] += 1


async def main(gateway: int, devices: int, dead: int, points: int, subscriptions: int) -> None:
    # The last is the workstation's. A dead device keeps its socket, and never reads it.
    sockets = [bound_socket() for _ in range(devices + 1)]
    ports = [bound.getsockname()[1] for bound in sockets]
    for bound in sockets[dead:]:
        bound.close()
    nodes = [node(number, ports[number], points) for number in range(dead, devices)]
    nodes.append(node(devices, ports[-1], 0))
    print(json.dumps(ports[:-1]), flush=True)
    await asyncio.to_thread(sys.stdin.readline)
    await subscribe(nodes[-1], gateway, subscriptions)
    print(json.dumps(counts), flush=True)
    while await asyncio.to_thread(sys.stdin.readline):
        print(json.dumps(counts), flush=True)


asyncio.run(main(*map(int, sys.argv[1:])))
