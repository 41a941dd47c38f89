//! The gateway as a digital and an analog unit, whose positions are the bus's served values.

use std::convert::Infallible;

use plantroom_core::bus::optomux::{
    Module, Modules, Response, Slave, UnitKind, describe_reply, describe_request, position_of,
};
use plantroom_core::runtime::Direction;

use super::error::OptomuxError;
use super::line::{TextLine, shown};
use crate::links::{Link, Party};

/// The error that a unit gives for a value outside its limits.
const OUTSIDE_LIMITS: &[u8] = b"N07\r";

/// The served values, by module and position.
struct ServedModules<'a>(&'a Link);

pub async fn serve(mut line: TextLine, link: &Link) -> Result<Infallible, OptomuxError> {
    let modules = ServedModules(link);
    let mut slave = Slave::new(link.plan.settings.unit);
    let mut conversation = link.monitor.conversation_with(Party::Anyone);
    loop {
        let request = line.receive().await?;
        let Some(response) = slave.answer(&request, &modules) else {
            let meaning = Some("not for the gateway's units".to_owned());
            link.monitor.note(
                Party::Anyone,
                Direction::Dropped,
                &request,
                &shown(&request, meaning),
            );
            continue;
        };
        let is_analog = slave.is_analog_unit_asked(&request);
        let kind = if is_analog { UnitKind::Analog } else { UnitKind::Digital };
        let question = shown(&request, describe_request(&request, kind));
        conversation.question(Direction::Received, &request, &question);
        let reply = modules.carry_out(response).await;
        let answer = shown(&reply, describe_reply(&request, &reply, kind));
        conversation.answer(Direction::Sent, &reply, &answer);
        line.send(&reply).await?;
    }
}

impl ServedModules<'_> {
    /// Makes the response's writes, and returns the reply to send once they are stored.
    async fn carry_out(&self, response: Response) -> Vec<u8> {
        let mut reply = response.reply;
        for (module, position, value) in response.writes {
            let Some(place) = self.place_of(module, position) else { continue };
            if self.0.reporter.set(&self.0.plan.served[place], value).await.is_err() {
                reply = OUTSIDE_LIMITS.to_vec();
            }
        }
        reply
    }

    fn place_of(&self, module: Module, position: u32) -> Option<usize> {
        let served = &self.0.plan.served;
        served.iter().position(|value| position_of(&value.key) == Ok((module, position)))
    }
}

impl Modules for ServedModules<'_> {
    fn read(&self, module: Module, position: u32) -> Option<(f64, bool)> {
        let place = self.place_of(module, position)?;
        let value = self.0.values.now().served[place].value;
        Some((value, self.0.plan.served[place].is_writable))
    }

    fn is_unusable(&self, module: Module, position: u32) -> bool {
        let Some(place) = self.place_of(module, position) else { return false };
        self.0.values.now().served[place].is_unusable
    }
}
