//! One Modbus read of an update, and the code that sends it, waits for it and tries it again.

use plantroom_fieldbus::modbus::Block;
use plantroom_frontend::ir::{Script, Term};
use plantroom_model::app::{Service, TelegramAction, TelegramId};
use plantroom_vm::{Binary, Slot};

use crate::lower::controller::Controller;
use crate::lower::register::Register;

pub struct Request {
    pub unit: u8,
    pub block: Block,
    pub telegram: TelegramId,
    /// How often it has been sent in this update; 0 where an earlier reading serves.
    pub tries: Slot,
}

impl Request {
    /// Sends it if any of its registers is more than `max_age` seconds old. With a `max_age` of 0 it always does.
    pub fn send_unless_fresh(&self, script: &mut Script, controller: &Controller, max_age: u16) {
        let channels = Register::all_of(self.unit, self.block)
            .filter_map(|register| controller.channel(register));
        let is_any_old = channels
            .map(|channel| Term::from(Service::Age(channel)).above(f64::from(max_age)))
            .reduce(|earlier, next| earlier | next);
        match is_any_old {
            Some(is_old) if max_age > 0 => script.set(self.tries, is_old),
            _ => script.set(self.tries, 1.0),
        }
        script.when(self.tries, |script| self.send(script));
    }

    /// Leaves the function while it is under way, and also after sending it again.
    pub fn wait_or_retry(&self, script: &mut Script, retries: u8) {
        script.when(!Term::from(self.service(TelegramAction::IsIdle)), Script::leave);
        let has_tries_left = Term::from(self.tries).with(Binary::LessOrEqual, f64::from(retries));
        script.when(self.error_code() & has_tries_left, |script| {
            script.set(self.tries, Term::from(self.tries) + 1.0);
            self.send(script);
            script.leave();
        });
    }

    /// 0 where it has not failed in this update.
    pub fn error_code(&self) -> Term {
        let was_sent = Term::from(self.tries).with(Binary::NotEqual, 0.0);
        was_sent * self.service(TelegramAction::ErrorCode)
    }

    /// The same for one of its registers, which may have come although the device lacks another.
    pub fn error_code_of(&self, register: Register, controller: &Controller) -> Term {
        let Some(channel) = controller.channel(register) else { return self.error_code() };
        self.error_code().with(Binary::NotEqual, 0.0) * Service::ErrorCode(channel)
    }

    pub fn covers(&self, register: Register) -> bool {
        let alone = Block { table: register.table, address: register.address, count: 1 };
        self.unit == register.unit && self.block.locate(alone).is_some()
    }

    fn send(&self, script: &mut Script) {
        script.perform(self.service(TelegramAction::Transmit), 0.0);
    }

    fn service(&self, action: TelegramAction) -> Service {
        Service::Telegram(self.telegram, action)
    }
}
