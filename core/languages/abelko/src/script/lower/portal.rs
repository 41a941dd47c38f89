//! `SYSSTAT.PortalStatus`, for which an MQTT bus stands in for the vendor's portal.

use plantroom_frontend::ir::{Body, Builder, Value};
use plantroom_model::app::{BrokerPart, Service};
use plantroom_vm::Binary;

/// The status is 0 until the first attempt to connect has ended, and one of these otherwise.
const NOT_CONFIGURED: f64 = 1.0;
const CONNECTED: f64 = 2.0;
const FAILING: f64 = 3.0;

/// The status of the portal whose number, from 1, is `number`.
pub fn portal_status(body: &mut Body, builder: &mut Builder, number: Value) -> Value {
    // The number is needed three times, and a temporary may be used once.
    let portal = builder.memory("portal number", 0.0);
    body.assign(builder, portal, number);

    // At most one of the cases holds, so their sum is the status.
    let cases = [
        (BrokerPart::Exists, Binary::Equal, NOT_CONFIGURED),
        (BrokerPart::IsConnected, Binary::NotEqual, CONNECTED),
        (BrokerPart::Failures, Binary::Greater, FAILING),
    ];
    let mut status = Value::Constant(0.0);
    for (part, comparison, code) in cases {
        let answer = body.serve(builder, Service::Broker(part), Value::Stored(portal));
        let holds = body.binary(builder, comparison, answer, Value::Constant(0.0));
        let share = body.binary(builder, Binary::Multiply, holds, Value::Constant(code));
        status = body.binary(builder, Binary::Add, status, share);
    }
    status
}
