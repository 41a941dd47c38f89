"""A bacpypes3 workstation: bacnet_workstation.py TARGET_ADDRESS --address OWN_ADDRESS [bacpypes3's other options].

With `--mstp SERIAL_PORT` in place of the options, it is station 2 on that line.

It prints `ready`. Each line that it then reads names a method of `Workstation` and its arguments, as a shell would
split them, and it prints one line with the result.
"""

import asyncio
import shlex
import sys
from datetime import datetime
from pathlib import Path

from bacpypes3 import apdu, basetypes
from bacpypes3.app import Application
from bacpypes3.argparse import SimpleArgumentParser
from bacpypes3.constructeddata import Any, ListOf
from bacpypes3.local.device import DeviceObject
from bacpypes3.pdu import Address
from bacpypes3.primitivedata import (
    Date,
    Enumerated,
    Null,
    ObjectIdentifier,
    Real,
    Time,
)
from mstp_link import join_line

FILE = ObjectIdentifier("file,1")

# bacpypes3 cannot decode this error until it has been told which service it belongs to.
apdu.ChangeListError.service_choice = apdu.ConfirmedServiceChoice.addListElement


def shown(value) -> str:
    """One line for any value, and a short one for those that the tests compare."""
    match value:
        case basetypes.PriorityValue():
            return "-" if value._choice == "null" else shown(getattr(value, value._choice))
        case basetypes.TimeValue():
            inner = value.value.get_value()
            return f"{str(value.time)[:5]}={'null' if isinstance(inner, Null) else inner}"
        case basetypes.DailySchedule():
            return shown(value.daySchedule)
        case basetypes.SpecialEvent():
            return f"{shown(value.period)} {shown(value.listOfTimeValues)}"
        case basetypes.DateRange():
            return f"{shown(value.startDate)}..{shown(value.endDate)}"
        case basetypes.CalendarEntry() | basetypes.SpecialEventPeriod():
            return shown(getattr(value, value._choice))
        case basetypes.Destination():
            return f"process {value.processIdentifier}"
        case basetypes.ErrorType():
            return str(value.errorCode)
        case bytes():
            return "/".join(map(str, value))
        case Date():
            return str(value).split()[0]
        case list() if type(value).__str__ is object.__str__:
            return f"[{', '.join(shown(item) for item in value)}]"
    return str(value)


def time_values(text: str) -> list:
    """From `07:00=1,17:00=0`, where a value may also be `null`."""
    entries = [entry.split("=") for entry in text.split(",") if entry]
    return [
        basetypes.TimeValue(
            time=Time(f"{time}:00.00"),
            value=Null(()) if value == "null" else Enumerated(int(value)),
        )
        for time, value in entries
    ]


def calendar_entry(date: str) -> basetypes.CalendarEntry:
    """A date, or a month, a week of it and a weekday like `3/6/7`."""
    if "/" in date:
        return basetypes.CalendarEntry(weekNDay=bytes(int(part) for part in date.split("/")))
    return basetypes.CalendarEntry(date=Date(date))


class Workstation(Application):
    """Its methods that do not start with `do_` are the commands."""

    def begin(self, target: Address) -> None:
        self.target = target
        self.events = asyncio.Queue()
        self.last_event = None
        self.values = {}
        self.written = []
        # While this is not set, confirmed notifications are left unanswered.
        self.answering = asyncio.Event()
        self.answering.set()

    async def ask(self, request_class, **elements):
        return await self.request(request_class(destination=self.target, **elements))

    async def do_ConfirmedEventNotificationRequest(self, request) -> None:
        await self.answering.wait()
        self.events.put_nowait(request)
        await self.response(apdu.SimpleAckPDU(context=request))

    async def do_UnconfirmedEventNotificationRequest(self, request) -> None:
        self.events.put_nowait(request)

    async def do_ConfirmedCOVNotificationRequest(self, request) -> None:
        await self.answering.wait()
        await self.do_UnconfirmedCOVNotificationRequest(request)
        await self.response(apdu.SimpleAckPDU(context=request))

    async def do_UnconfirmedCOVNotificationRequest(self, request) -> None:
        value = request.listOfValues[0].value.cast_out(Real)
        self.values[request.subscriberProcessIdentifier] = float(value)

    async def do_WritePropertyRequest(self, request) -> None:
        is_null = any(tag.tag_number == 0 for tag in request.propertyValue.tagList)
        value = "null" if is_null else request.propertyValue.cast_out(Enumerated)
        self.written.append(f"{request.objectIdentifier}={value}@{request.priority}")
        await self.response(apdu.SimpleAckPDU(context=request))

    async def find(self, instance=None):
        """By a broadcast to every network."""
        limits = (int(instance), int(instance)) if instance else ()
        found = await self.who_is(*limits, timeout=1)
        return sorted(str(device.iAmDeviceIdentifier) for device in found)

    async def ping(self):
        return len(await self.who_is(address=self.target, timeout=0.5))

    async def announce(self):
        self.i_am(self.target)
        return "done"

    async def has(self, what):
        sought = (
            {"object_identifier": ObjectIdentifier(what)} if "," in what else {"object_name": what}
        )
        found = await self.who_has(**sought, address=self.target, timeout=0.5)
        return [f"{answer.objectIdentifier} {answer.objectName}" for answer in found]

    async def read(self, name, prop):
        return await self.read_property(self.target, name, prop)

    async def count(self, name, prop):
        return len(await self.read(name, prop))

    async def read_all(self, name):
        results = await self.read_property_multiple(self.target, [ObjectIdentifier(name), ["all"]])
        return " ".join(f"{prop}={shown(value)}" for _, prop, _, value in results)

    async def read_many(self, count):
        """The names of the first analog values, in one request."""
        wanted = []
        for number in range(int(count)):
            wanted += [ObjectIdentifier(f"analog-value,{number}"), ["object-name"]]
        results = await self.read_property_multiple(self.target, wanted)
        return f"{len(results)} up to {results[-1][3]}"

    async def read_again(self, count, name):
        """One object's name so many times, in one request."""
        wanted = [ObjectIdentifier(name), ["object-name"]] * int(count)
        results = await self.read_property_multiple(self.target, wanted)
        return f"{len(results)} times {results[-1][3]}"

    async def write(self, name, prop, value, priority=None):
        sent = {"null": Null(()), "true": True, "false": False}.get(value, value)
        if isinstance(sent, str) and sent.isdigit():
            sent = int(sent)
        await self.write_property(
            self.target, name, prop, sent, priority=priority and int(priority)
        )
        return "done"

    async def command(self, name, value, priority):
        return await self.write(name, "present-value", value, priority)

    async def write_many(self, *writes):
        """Each is like `analog-value,1=5`, and is made at priority 10."""
        specs = []
        for name, value in (write.split("=") for write in writes):
            entry = basetypes.PropertyValue(
                propertyIdentifier="present-value", value=Any(Real(float(value))), priority=10
            )
            specs.append(
                apdu.WriteAccessSpecification(objectIdentifier=name, listOfProperties=[entry])
            )
        try:
            await self.ask(apdu.WritePropertyMultipleRequest, listOfWriteAccessSpecs=specs)
        except apdu.WritePropertyMultipleError as error:
            return (
                f"{error.errorType.errorCode} at {error.firstFailedWriteAttempt.objectIdentifier}"
            )
        return "done"

    async def subscribe(self, count, how):
        """To the first analog values, each as the process of its own number."""
        for number in range(int(count)):
            await self.ask(
                apdu.SubscribeCOVRequest,
                subscriberProcessIdentifier=number,
                monitoredObjectIdentifier=f"analog-value,{number}",
                issueConfirmedNotifications=how == "confirmed",
                lifetime=3600,
            )
        return "done"

    async def told(self, value):
        """How many subscriptions were last told this value."""
        return sum(known == float(value) for known in self.values.values())

    async def answer(self, yes_or_no):
        (self.answering.set if yes_or_no == "yes" else self.answering.clear)()
        return "done"

    async def recipient(self, change, instance, process, who, how):
        """Adds or removes this workstation, given as its `device` or by its address."""
        if who == "device":
            recipient = basetypes.Recipient(device=self.device_object.objectIdentifier)
        else:
            address = basetypes.DeviceAddress(networkNumber=0, macAddress=Address(who).addrAddr)
            recipient = basetypes.Recipient(address=address)
        destination = basetypes.Destination(
            validDays=[1] * 7,
            fromTime=(0, 0, 0, 0),
            toTime=(23, 59, 59, 99),
            recipient=recipient,
            processIdentifier=int(process),
            issueConfirmedNotifications=how == "confirmed",
            transitions=[1, 1, 1],
        )
        return await self.change_list(
            change, f"notification-class,{instance}", "recipient-list", destination
        )

    async def holiday(self, change, date):
        return await self.change_list(change, "calendar,1", "date-list", calendar_entry(date))

    async def schedule_target(self, change, name, device=None):
        target = basetypes.DeviceObjectPropertyReference(
            objectIdentifier=name, propertyIdentifier="present-value", deviceIdentifier=device
        )
        prop = "list-of-object-property-references"
        return await self.change_list(change, "schedule,1", prop, target)

    async def writes(self):
        """What the gateway has written to this workstation's objects."""
        return self.written

    async def change_list(self, change, name, prop, element):
        service = apdu.AddListElementRequest if change == "add" else apdu.RemoveListElementRequest
        try:
            await self.ask(
                service, objectIdentifier=name, propertyIdentifier=prop, listOfElements=Any(element)
            )
        except apdu.ChangeListError as error:
            return error.errorType
        return "done"

    async def next_event(self):
        event = await self.events.get()
        if str(event.notifyType) != "ack-notification":
            self.last_event = event
        words = [event.eventObjectIdentifier, event.notifyType, event.eventType, event.toState]
        words += [
            f"priority {event.priority}",
            f"process {event.processIdentifier}",
            event.messageText or "",
        ]
        return " ".join(map(str, words)).strip()

    async def acknowledge(self, stamp):
        """The last event, with its `own` time stamp or a wrong one."""
        now = basetypes.TimeStamp(dateTime=basetypes.DateTime(datetime(2030, 1, 1)))
        await self.ask(
            apdu.AcknowledgeAlarmRequest,
            acknowledgingProcessIdentifier=1,
            eventObjectIdentifier=self.last_event.eventObjectIdentifier,
            eventStateAcknowledged=self.last_event.toState,
            timeStamp=self.last_event.timeStamp if stamp == "own" else now,
            acknowledgmentSource="night desk",
            timeOfAcknowledgment=now,
        )
        return "done"

    async def event_information(self):
        summaries, after = [], {}
        while True:
            answer = await self.ask(apdu.GetEventInformationRequest, **after)
            summaries += answer.listOfEventSummaries
            if not answer.moreEvents:
                break
            after = {"lastReceivedObjectIdentifier": summaries[-1].objectIdentifier}
        return [
            f"{entry.objectIdentifier} {'acknowledged' if entry.acknowledgedTransitions[0] else 'new'}"
            for entry in summaries
        ]

    async def alarm_summary(self):
        answer = await self.ask(apdu.GetAlarmSummaryRequest)
        return [str(entry.objectIdentifier) for entry in answer.listOfAlarmSummaries]

    async def enrollments(self, which):
        answer = await self.ask(apdu.GetEnrollmentSummaryRequest, acknowledgmentFilter=which)
        summaries = answer.listOfEnrollmentSummaries
        return [f"{entry.objectIdentifier} {entry.eventState}" for entry in summaries]

    async def write_day(self, name, day, times):
        return await self.put(
            name,
            "weekly-schedule",
            basetypes.DailySchedule(daySchedule=time_values(times)),
            int(day),
        )

    async def write_back(self, name, prop):
        return await self.put(name, prop, await self.read(name, prop))

    async def add_exception(self, name, date, times):
        events = await self.read(name, "exception-schedule")
        period = basetypes.SpecialEventPeriod(calendarEntry=calendar_entry(date))
        events.append(
            basetypes.SpecialEvent(
                period=period, listOfTimeValues=time_values(times), eventPriority=1
            )
        )
        return await self.put(name, "exception-schedule", events)

    async def put(self, name, prop, value, index=None):
        await self.ask(
            apdu.WritePropertyRequest,
            objectIdentifier=name,
            propertyIdentifier=prop,
            propertyArrayIndex=index,
            propertyValue=Any(value),
        )
        return "done"

    async def records(self, name, by, reference, count):
        """The first sequence number, the flags and the values."""
        if by == "position":
            wanted = apdu.Range(
                byPosition=basetypes.RangeByPosition(
                    referenceIndex=int(reference), count=int(count)
                )
            )
        elif by == "sequence":
            by_number = basetypes.RangeBySequenceNumber(
                referenceSequenceNumber=int(reference), count=int(count)
            )
            wanted = apdu.Range(bySequenceNumber=by_number)
        else:
            time = basetypes.DateTime(datetime.fromisoformat(reference))
            wanted = apdu.Range(byTime=basetypes.RangeByTime(referenceTime=time, count=int(count)))
        answer = await self.ask(
            apdu.ReadRangeRequest,
            objectIdentifier=name,
            propertyIdentifier="log-buffer",
            range=wanted,
        )
        records = answer.itemData.cast_out(ListOf(basetypes.LogRecord))
        values = [record.logDatum.realValue for record in records]
        return f"{answer.firstSequenceNumber} {answer.resultFlags} {shown(values)}"

    async def communication(self, state, password=None):
        await self.ask(
            apdu.DeviceCommunicationControlRequest, enableDisable=state, password=password
        )
        return "done"

    async def reinitialize(self, state, password=None):
        await self.ask(
            apdu.ReinitializeDeviceRequest, reinitializedStateOfDevice=state, password=password
        )
        return "done"

    async def set_time(self, clock, time):
        service = (
            apdu.UTCTimeSynchronizationRequest
            if clock == "utc"
            else apdu.TimeSynchronizationRequest
        )
        self.request(
            service(destination=self.target, time=basetypes.DateTime(datetime.fromisoformat(time)))
        )
        return "done"

    async def download(self, path):
        data = b""
        while True:
            stream = basetypes.AtomicReadFileRequestAccessMethodChoiceStreamAccess(
                fileStartPosition=len(data), requestedOctetCount=2000
            )
            method = apdu.AtomicReadFileRequestAccessMethodChoice(streamAccess=stream)
            answer = await self.ask(
                apdu.AtomicReadFileRequest, fileIdentifier=FILE, accessMethod=method
            )
            data += answer.accessMethod.streamAccess.fileData
            if answer.endOfFile:
                break
        await asyncio.to_thread(Path(path).write_bytes, data)
        return "done"

    async def upload(self, path):
        data = await asyncio.to_thread(Path(path).read_bytes)
        for start in range(0, len(data), 400):
            stream = basetypes.AtomicWriteFileRequestAccessMethodChoiceStreamAccess(
                fileStartPosition=start, fileData=data[start : start + 400]
            )
            method = apdu.AtomicWriteFileRequestAccessMethodChoice(streamAccess=stream)
            await self.ask(apdu.AtomicWriteFileRequest, fileIdentifier=FILE, accessMethod=method)
        return "done"


async def main() -> None:
    if sys.argv[2] == "--mstp":
        itself = DeviceObject(objectIdentifier="device,999", objectName="Workstation")
        app = Workstation.from_object_list([itself])
        join_line(app, sys.argv[3])
    else:
        app = Workstation.from_args(SimpleArgumentParser().parse_args(sys.argv[2:]))
    app.begin(Address(sys.argv[1]))
    print("ready", flush=True)
    while line := await asyncio.to_thread(sys.stdin.readline):
        name, *arguments = shlex.split(line)
        try:
            print(shown(await getattr(app, name.replace("-", "_"))(*arguments)), flush=True)
        except apdu.ErrorRejectAbortNack as error:
            print("error", error, flush=True)
        except Exception as error:  # noqa: BLE001 - a test shows this line, but no traceback
            print("failed", repr(error), flush=True)


asyncio.run(main())
