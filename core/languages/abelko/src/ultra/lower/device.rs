//! Device types. Like a sub-application, a type is written out once for each device.

use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{Span, Spanned};
use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_frontend::ir::{Builder, Value};
use plantroom_frontend::source_file;
use plantroom_model::app;
use plantroom_model::app::{
    App, Content, Device, DeviceId, Driver, FrameAction, Owner, Role, Service, TelegramAction,
    TelegramId,
};
use plantroom_model::manifest::Manifest;
use plantroom_model::manifest::devices::{DeviceEntry, ScriptEntry};
use plantroom_vm::{Binary, FunctionId, Slot};

use super::Unit;
use super::builtin::Builtin;
use super::symbol::{Access, Scope, Source, Symbol};
use crate::ultra::library::{Library, TypeKey};
use crate::ultra::syntax::{DeviceType, FieldKind, Statement};

/// A device, as a group over its type sees it.
pub struct Member<'a> {
    pub of: TypeKey,
    /// What `PREFIX` looks at.
    pub(super) title: String,
    pub(super) scope: Rc<Scope<'a>>,
    pub(super) telegrams: Scope<'a>,
}

/// What the project file says of one device.
#[derive(Default)]
struct Choices<'c> {
    interval: Option<Micros>,
    timeout: Option<Micros>,
    parameters: &'c [(Spanned<String>, f64)],
    telegrams: &'c [(Spanned<String>, Option<Micros>)],
}

/// Fills in `device` from its script. Returns the kind of bus that it needs.
pub fn compile_device<'a>(
    library: &mut Library<'a>,
    builder: &mut Builder,
    entry: &DeviceEntry,
    script: &ScriptEntry,
    device: &mut Device,
) -> Option<Framing> {
    let file = source_file(library.project, &script.source, builder)?;
    let parsed = library.open(file, &device.name, &mut builder.diagnostics);
    let types = &parsed.device_types;
    let names = || types.iter().map(|model| model.name.text);
    let index = match &script.model {
        Some(model) => types.iter().position(|known| known.is_called(&model.value)),
        None => (types.len() == 1).then_some(0),
    };
    let Some(index) = index else {
        let span = script.model.as_ref().unwrap_or(&script.source).span;
        let (message, help) = match types.len() {
            0 => (
                format!("`{}` holds no `DEVICETYPE`", file.path),
                "for a Modbus device with no script, give `unit` and `registers` instead"
                    .to_owned(),
            ),
            _ => (
                format!("it is unclear which device type of `{}` is meant", file.path),
                format!("set `type` to {}", suggest::list(names())),
            ),
        };
        builder.report(Diagnostic::new(Code::UnknownApplication, span, message).help(help));
        return None;
    };
    let choices = Choices {
        interval: entry.interval,
        timeout: entry.timeout,
        parameters: &script.parameters,
        telegrams: &script.telegrams,
    };
    let name = types[index].name;
    builder.index.iter_mut().for_each(|index| index.enter(&device.name, name.span));
    super::notes::note(builder, name, "a device type", name.span);
    let (scope, telegrams) = instance(builder, &types[index], device, &choices);
    library.devices.push(Member {
        of: (file.id, index),
        title: device.name.clone(),
        scope: Rc::new(scope),
        telegrams,
    });
    Some(types[index].framing)
}

/// A type in a file that is in use gets checked, even where no device has it.
pub fn check_unused_device_types(library: &mut Library, builder: &mut Builder) {
    let manifest = Manifest::default();
    for (key, script) in library.device_types() {
        if library.has_used(key.0) && !library.devices.iter().any(|member| member.of == key) {
            let mut scratch = Builder::new(&manifest, std::mem::take(&mut builder.diagnostics));
            scratch.owner = Owner::Device(DeviceId(0));
            let mut device = scratch.device(String::new(), Default::default());
            instance(&mut scratch, &script.device_types[key.1], &mut device, &Choices::default());
            builder.diagnostics = scratch.diagnostics;
        }
    }
}

/// Returns the device's values, as an iterator sees them, and its telegrams.
fn instance<'a>(
    builder: &mut Builder,
    model: &DeviceType<'a>,
    device: &mut Device,
    choices: &Choices,
) -> (Scope<'a>, Scope<'a>) {
    let (path, id) = (device.name.clone(), DeviceId::at(builder.app.devices.len()));
    let first_alarm = builder.app.alarms.len();
    let mut unit = Unit::new(builder, &path, first_alarm);
    let first = Slot::at(unit.builder.app.code.slots.len());
    let values = unit.device_values(model, device, choices);
    let memory = (first, Slot::at(unit.builder.app.code.slots.len()));

    let span = model.name.span;
    let mut telegrams = Scope::from(
        [("TRANSMIT", TelegramAction::Transmit), ("DEFAULT", TelegramAction::TransmitWhenDue)]
            .map(|(name, action)| (name, (Symbol::Builtin(Builtin::Schedule(action)), span))),
    );
    let answers = Scope::from(
        [("RECEIVEDANSWERSIZE", FrameAction::Size), ("TIMESTAMP", FrameAction::Timestamp)]
            .map(|(name, action)| (name, (Symbol::query(Service::Frame(action)), span))),
    );
    for telegram in &model.telegrams {
        let out = unit.telegram_function(&telegram.question, super::Frame::Building, &[&values]);
        let back =
            unit.telegram_function(&telegram.answer, super::Frame::Reading, &[&values, &answers]);
        let content = match model.framing {
            Framing::Slots => {
                Content::Slot { message: back, acknowledge: out, sizes: telegram.sizes }
            }
            _ => Content::Script { question: out, answer: back, sizes: telegram.sizes },
        };
        let own = choices.telegrams.iter().find(|(name, _)| name.value == telegram.name.text);
        let interval = own.map_or(choices.interval, |&(_, interval)| interval);
        let timeout = choices.timeout.unwrap_or(Micros::millis(telegram.timeout_ms.into()));
        let compiled = app::Telegram {
            name: telegram.name.text.to_owned(),
            device: id,
            interval,
            timeout,
            content,
            demand: None,
        };
        let telegram_id = TelegramId::push(&mut unit.builder.app.telegrams, compiled);
        unit.declare(&mut telegrams, telegram.name, Symbol::Telegram(telegram_id));
    }
    let names = model.telegrams.iter().map(|telegram| telegram.name.text).collect::<Vec<_>>();
    unit.report_unknown_keys("telegram", choices.telegrams.iter().map(|(name, _)| name), &names);
    let scheduler = model
        .scheduler
        .as_ref()
        .map(|body| unit.telegram_function(body, super::Frame::None, &[&values, &telegrams]));

    (device.model, device.line, device.checksum, device.gap) =
        (model.title.to_owned(), model.line, model.checksum, model.gap);
    let point = |(&channel, key): (_, &&str)| app::RemotePoint {
        channel,
        key: (*key).to_owned(),
        is_written: false,
        scale: 1.0,
    };
    device.driver = match model.framing {
        Framing::Wmshare => Driver::Remote {
            address: String::new(),
            interval: choices.interval,
            timeout: choices.timeout,
            points: device.values.iter().zip(&model.keys).map(point).collect(),
        },
        _ => Driver::Script { scheduler, memory },
    };
    (seen_from_iterator(values, device, id, span), telegrams)
}

fn seen_from_iterator<'a>(
    mut values: Scope<'a>,
    device: &Device,
    id: DeviceId,
    span: Span,
) -> Scope<'a> {
    for (symbol, _) in values.values_mut() {
        if let Symbol::Channel { access: access @ Access::DeviceParameter, .. } = symbol {
            *access = Access::DeviceCommand;
        }
    }
    let status = Value::Stored(device.figures);
    let online =
        Source::Operation(Binary::Equal, status, Value::Constant(app::Status::Ok.number()));
    values.insert("Status", (Symbol::reading(status), span));
    values.insert("DevIndex", (Symbol::reading(Value::Constant(f64::from(id.0 + 1))), span));
    values.insert("ONLINE", (Symbol::Reading { prepare: None, source: online }, span));
    values
}

impl Unit<'_, '_> {
    fn device_values<'a>(
        &mut self,
        model: &DeviceType<'a>,
        device: &mut Device,
        choices: &Choices,
    ) -> Scope<'a> {
        let mut scope = Scope::new();
        for value in &model.values {
            let name = self.qualify(&[value.name.text]);
            let (role, access) = match value.kind {
                FieldKind::Input => (Role::Input, Access::DeviceParameter),
                FieldKind::Output => (Role::Output, Access::DeviceValue),
                FieldKind::Private => {
                    let slot = self.builder.variable(name);
                    self.declare(&mut scope, value.name, Symbol::Variable(slot));
                    continue;
                }
            };
            let id = self.builder.device_channel(name, role, value.presentation.clone());
            let App { channels, code, .. } = &mut self.builder.app;
            let channel = &mut channels[id.index()];
            channel.is_read = role == Role::Output;
            if let Some(&(_, number)) =
                choices.parameters.iter().find(|(name, _)| name.value == value.name.text)
            {
                channel.settings.initial = number;
                plantroom_vm::put(&mut code.slots, channel.latch, number);
            }
            device.values.push(id);
            self.declare(
                &mut scope,
                value.name,
                Symbol::Channel { id, access, alarms: Rc::default() },
            );
        }
        let parameters = model
            .values
            .iter()
            .filter(|value| value.kind == FieldKind::Input)
            .map(|value| value.name.text);
        self.report_unknown_keys(
            "parameter",
            choices.parameters.iter().map(|(name, _)| name),
            &parameters.collect::<Vec<_>>(),
        );
        scope
    }

    fn report_unknown_keys<'k>(
        &mut self,
        kind: &str,
        keys: impl Iterator<Item = &'k Spanned<String>>,
        known: &[&str],
    ) {
        for key in keys.filter(|key| !known.contains(&&*key.value)) {
            let unknown = Diagnostic::new(
                Code::UnknownResource,
                key.span,
                format!("`{}` has no {kind} `{}`", self.path, key.value),
            );
            let help = if known.is_empty() {
                "its type has none".to_owned()
            } else {
                format!("it can be {}", suggest::list(known.iter().copied()))
            };
            self.builder.report(unknown.help(help).suggest(&key.value, known.iter().copied()));
        }
    }

    fn telegram_function<'a>(
        &mut self,
        body: &[Statement],
        frame: super::Frame,
        scopes: &[&Scope<'a>],
    ) -> FunctionId {
        let id = self.builder.function();
        self.define(id, id, scopes, |function| {
            function.frame = frame;
            function.statements(body);
        });
        id
    }
}
