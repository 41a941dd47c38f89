"""A pymodbus slave for the tests: modbus_slave.py SERIAL_PORT | TCP_PORT [UNITS].

Units 1 to UNITS, or 1 and 2, each have 32 coils, discrete inputs, holding and input registers. It prints
`ready`, and then a line for each write: unit, function code, address and values.
"""

import asyncio
import struct
import sys

from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice


def device(unit):
    high, low = struct.unpack(">HH", struct.pack(">f", 1234.5678))

    def swapped(word):
        return int.from_bytes(word.to_bytes(2, "big"), "little")

    orders = [high, low, low, high, swapped(high), swapped(low), swapped(low), swapped(high)]
    inputs = [*orders, 100 * unit, 0xFFF6]

    def bits(values):
        return [SimData(0, values=(values + [False] * 32)[:32], datatype=DataType.BITS)]

    def registers(values):
        return [SimData(0, values=(values + [0] * 32)[:32], datatype=DataType.REGISTERS)]

    async def report(function, _start, address, _count, _registers, values):
        if values is not None:
            print(unit, function, address, *map(int, values), flush=True)

    tables = (bits([True]), bits([False, True]), registers([7 * unit]), registers(inputs))
    return SimDevice(id=unit, simdata=tables, action=report)


async def serve(port, units="2"):
    devices = [device(unit + 1) for unit in range(int(units))]
    if port.isdigit():
        server = ModbusTcpServer(devices, address=("127.0.0.1", int(port)))
    else:
        server = ModbusSerialServer(devices, port=port, baudrate=115200)
    await server.serve_forever(background=True)
    print("ready", flush=True)
    await asyncio.Event().wait()


asyncio.run(serve(*sys.argv[1:]))
