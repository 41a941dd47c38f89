"""A misty (bacnet-stack) master at MS/TP address 2: bacnet_mstp.py SERIAL_PORT.

It has analog-value 1. It prints `ready`, and then one line for each `read OBJECT NUMBER PROPERTY` or
`write OBJECT NUMBER VALUE`, which go to address 1.
"""

import os
import sys
import threading

from bacpypes.apdu import ReadPropertyRequest, WritePropertyRequest
from bacpypes.constructeddata import Any
from bacpypes.core import deferred, enable_sleeping, run
from bacpypes.iocb import IOCB
from bacpypes.local.device import LocalDeviceObject
from bacpypes.object import AnalogValueObject, get_datatype
from bacpypes.pdu import Address
from bacpypes.primitivedata import Real
from misty.mstplib import MSTPSimpleApplication

# The C library prints to stdout too.
answers = os.fdopen(os.dup(1), "w", buffering=1)
os.dup2(2, 1)

device = LocalDeviceObject(
    objectName="Peer",
    objectIdentifier=("device", 2),
    vendorIdentifier=555,
    maxApduLengthAccepted=480,
    segmentationSupported="noSegmentation",
    _interface=sys.argv[1],
    _mstp_dir=os.path.dirname(sys.argv[1]),
    _max_masters=3,
    _baudrate=38400,
    _maxinfo=1,
)
app = MSTPSimpleApplication(device, 2)
app.add_object(
    AnalogValueObject(objectIdentifier=("analogValue", 1), objectName="A", presentValue=41.5)
)


def perform(verb: str, kind: str, number: str, last: str) -> object:
    target = {"objectIdentifier": (kind, int(number)), "destination": Address(1)}
    if verb == "read":
        request = ReadPropertyRequest(propertyIdentifier=last, **target)
    else:
        request = WritePropertyRequest(
            propertyIdentifier="presentValue", propertyValue=Any(Real(float(last))), **target
        )
    exchange = IOCB(request)
    deferred(app.request_io, exchange)
    exchange.wait()
    if exchange.ioError:
        return "error"
    return (
        exchange.ioResponse.propertyValue.cast_out(get_datatype(kind, last))
        if verb == "read"
        else "written"
    )


def converse() -> None:
    print("ready", file=answers)
    for line in sys.stdin:
        print(perform(*line.split()), file=answers)


threading.Thread(target=converse, daemon=True).start()
enable_sleeping()
run()
