//! Device types. Like a sub-application, a type is written out once for each device.

use std::rc::Rc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, Span, Spanned};
use plantroom_base::suggest;
use plantroom_base::time::Micros;
use plantroom_fieldbus::Framing;
use plantroom_frontend::ir::{Builder, Value, qualify};
use plantroom_frontend::source_file;
use plantroom_model::app;
use plantroom_model::app::{
    App, Content, Device, DeviceId, Driver, FrameAction, Owner, RemotePoint, Role, Service,
    TelegramAction, TelegramId,
};
use plantroom_model::manifest::Manifest;
use plantroom_model::manifest::devices::{DeviceEntry, ScriptEntry};
use plantroom_vm::{FunctionId, Slot};

use super::function::{FrameAccess, FunctionLowering};
use super::instance::InstanceLowering;
use super::notes;
use crate::script::library::{CompiledDevice, ItemKey, Library};
use crate::script::scope::builtin::Builtin;
use crate::script::scope::symbol::{Access, Member, Scope, Symbol};
use crate::script::syntax::{DeviceType, DeviceValue, FieldKind, Statement};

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
    let index = choose_type(&parsed.device_types, script, file, builder)?;
    let model = &parsed.device_types[index];
    let choices = Choices {
        interval: entry.interval,
        timeout: entry.timeout,
        parameters: &script.parameters,
        telegrams: &script.telegrams,
    };
    notes::enter(builder, &device.name, model.name.span);
    notes::note(builder, model.name, "a device type", model.name.span);
    let names = write_out(builder, model, device, &choices);
    note_values_to_wire(builder, model, &device.name);
    library.devices.push(CompiledDevice {
        of: ItemKey { file: file.id, index },
        title: script.description.clone().unwrap_or_else(|| device.name.clone()),
        member: Member { name: device.name.clone(), fields: Rc::new(names.values) },
        telegrams: names.telegrams,
    });
    Some(model.framing)
}

/// A type in a file that is in use gets checked, even where no device has it.
pub fn check_unused_device_types(library: &mut Library, builder: &mut Builder) {
    let manifest = Manifest::default();
    for found in library.device_types() {
        if !library.has_used(found.file.id) || library.has_device_of(found.key()) {
            continue;
        }
        // Only the diagnostics are wanted, so the code goes into an app that is thrown away.
        let mut scratch = Builder::new(&manifest, std::mem::take(&mut builder.diagnostics));
        scratch.owner = Owner::Device(DeviceId(0));
        let mut device = scratch.device(String::new(), Default::default());
        write_out(&mut scratch, found.syntax(), &mut device, &Choices::default());
        builder.diagnostics = scratch.diagnostics;
    }
}

/// What the project file says of one device.
#[derive(Default)]
struct Choices<'c> {
    interval: Option<Micros>,
    timeout: Option<Micros>,
    parameters: &'c [(Spanned<String>, f64)],
    telegrams: &'c [(Spanned<String>, Option<Micros>)],
}

/// A device's names, as an iterator sees them.
struct DeviceNames<'a> {
    values: Scope<'a>,
    telegrams: Scope<'a>,
}

/// The index of the type that the project file names, or else of the file's only one.
fn choose_type(
    types: &[DeviceType],
    script: &ScriptEntry,
    file: File,
    builder: &mut Builder,
) -> Option<usize> {
    let index = match &script.model {
        Some(model) => types.iter().position(|known| known.is_called(&model.value)),
        None if types.len() == 1 => Some(0),
        None => None,
    };
    if index.is_some() {
        return index;
    }
    let span = script.model.as_ref().unwrap_or(&script.source).span;
    if types.is_empty() {
        let message = format!("`{}` holds no `DEVICETYPE`", file.path);
        let help = "for a Modbus device with no script, give `unit` and `registers` instead";
        builder.report(Diagnostic::new(Code::UnknownApplication, span, message).help(help));
    } else {
        let message = format!("it is unclear which device type of `{}` is meant", file.path);
        let names = suggest::list(types.iter().map(|model| model.name.text));
        let unclear = Diagnostic::new(Code::UnknownApplication, span, message);
        builder.report(unclear.help(format!("set `type` to {names}")));
    }
    None
}

/// Gives `device`, which is the next to be added to the app, the values, telegrams and settings of its type.
fn write_out<'a>(
    builder: &mut Builder,
    model: &DeviceType<'a>,
    device: &mut Device,
    choices: &Choices,
) -> DeviceNames<'a> {
    device.type_id = model.type_id.and_then(|number| number.parse().ok());
    let path = device.name.clone();
    let id = DeviceId::at(builder.app.devices.len());
    let first_alarm = builder.app.alarms.len();
    let mut instance = InstanceLowering::new(builder, &path, first_alarm);
    instance.dialect = model.dialect;

    // The values' slots lie together, so that the runtime can put them all back when an answer is rejected.
    let first_slot = Slot::at(instance.builder.app.code.slots.len());
    let values = instance.device_values(model, device, choices);
    let memory = (first_slot, Slot::at(instance.builder.app.code.slots.len()));

    let telegrams = instance.telegrams(model, id, &values, choices);
    let scheduler = model
        .scheduler
        .as_ref()
        .map(|body| instance.device_function(body, FrameAccess::None, &[&values, &telegrams]));

    device.model = model.title.to_owned();
    device.model_translations.clone_from(&model.title_translations);
    device.line = model.line;
    device.checksum = model.checksum;
    device.gap = model.gap;
    device.driver = match model.framing {
        Framing::Wmshare => sharing_driver(model, device, choices),
        _ => Driver::Script { scheduler, memory },
    };
    DeviceNames { values: seen_from_iterator(values, device, id, model.name.span), telegrams }
}

/// The gateway cannot reach an AeACom device, so wires must stand in for its values.
fn note_values_to_wire(builder: &mut Builder, model: &DeviceType, device: &str) {
    if model.framing != Framing::Slots {
        return;
    }
    for value in model.values.iter().filter(|value| value.kind != FieldKind::Private) {
        builder.note_wire("aeacom", value.name.span, qualify(device, value.name.text));
    }
}

/// A WMShare device has no telegrams: each of its values is fetched by its key.
fn sharing_driver(model: &DeviceType, device: &Device, choices: &Choices) -> Driver {
    let mut points = Vec::new();
    for (&channel, &key) in device.values.iter().zip(&model.keys) {
        points.push(RemotePoint {
            channel,
            key: key.to_owned(),
            is_written: false,
            scale: 1.0,
            bacnet: Default::default(),
        });
    }
    Driver::Remote {
        address: String::new(),
        interval: choices.interval,
        timeout: choices.timeout,
        points,
    }
}

/// An iterator may also assign a device's parameters, and sees its status and its number.
fn seen_from_iterator<'a>(
    mut values: Scope<'a>,
    device: &Device,
    id: DeviceId,
    span: Span,
) -> Scope<'a> {
    for (symbol, _) in values.values_mut() {
        if let Symbol::Channel { access, .. } = symbol
            && *access == Access::DeviceParameter
        {
            *access = Access::DeviceCommand;
        }
    }
    let status = Value::Stored(device.figures);
    let is_online = Symbol::equality(status, Value::Constant(app::Status::Ok.number()));
    values.insert("Status", (Symbol::reading(status), span));
    values.insert("DevIndex", (Symbol::constant(f64::from(id.0 + 1)), span));
    values.insert("ONLINE", (is_online, span));
    values
}

impl InstanceLowering<'_, '_> {
    /// Declares a device's values, and returns them as its own script sees them.
    fn device_values<'a>(
        &mut self,
        model: &DeviceType<'a>,
        device: &mut Device,
        choices: &Choices,
    ) -> Scope<'a> {
        let mut scope = Scope::new();
        for value in &model.values {
            let symbol = self.device_value(value, device, choices);
            self.declare(&mut scope, value.name, symbol);
        }
        let parameters: Vec<_> = model.parameter_names().collect();
        self.report_unknown_keys("parameter", choices.parameters, &parameters);
        scope
    }

    fn device_value<'a>(
        &mut self,
        value: &DeviceValue,
        device: &mut Device,
        choices: &Choices,
    ) -> Symbol<'a> {
        let name = self.qualify(&[value.name.text]);
        let (role, access) = match value.kind {
            FieldKind::Input => (Role::Input, Access::DeviceParameter),
            FieldKind::Output => (Role::Output, Access::DeviceValue),
            FieldKind::Private => return Symbol::Variable(self.builder.variable(name)),
        };
        let id = self.builder.device_channel(name, role, value.presentation.clone());
        let App { channels, code, .. } = &mut self.builder.app;
        let channel = &mut channels[id.index()];
        channel.is_read = role == Role::Output;
        let given = choices.parameters.iter().find(|(name, _)| name.value == value.name.text);
        if let Some(&(_, number)) = given {
            channel.settings.initial = number;
            plantroom_vm::put(&mut code.slots, channel.latch, number);
        }
        device.values.push(id);
        Symbol::Channel { id, access, alarms: Rc::default() }
    }

    /// Compiles a device's telegrams, and returns them with the statements that a scheduler sends them by.
    fn telegrams<'a>(
        &mut self,
        model: &DeviceType<'a>,
        device: DeviceId,
        values: &Scope<'a>,
        choices: &Choices,
    ) -> Scope<'a> {
        let span = model.name.span;
        let schedule = |action| (Symbol::Builtin(Builtin::Schedule(action)), span);
        let mut telegrams = Scope::from([
            ("TRANSMIT", schedule(TelegramAction::Transmit)),
            ("DEFAULT", schedule(TelegramAction::TransmitWhenDue)),
        ]);
        let ask_frame = |action| (Symbol::query(Service::Frame(action)), span);
        let in_answers = Scope::from([
            ("RECEIVEDANSWERSIZE", ask_frame(FrameAction::Size)),
            ("TIMESTAMP", ask_frame(FrameAction::Timestamp)),
        ]);

        for telegram in &model.telegrams {
            let build = self.device_function(&telegram.question, FrameAccess::Building, &[values]);
            let read = self.device_function(
                &telegram.answer,
                FrameAccess::Reading,
                &[values, &in_answers],
            );
            let sizes = telegram.sizes;
            let content = match model.framing {
                Framing::Slots => Content::Slot { message: read, acknowledge: build, sizes },
                _ => Content::Script { question: build, answer: read, sizes },
            };
            let own = choices.telegrams.iter().find(|(name, _)| name.value == telegram.name.text);
            let compiled = app::Telegram {
                name: telegram.name.text.to_owned(),
                device,
                interval: own.map_or(choices.interval, |&(_, interval)| interval),
                timeout: choices.timeout.unwrap_or(Micros::millis(telegram.timeout_ms.into())),
                content,
                demand: None,
            };
            let id = TelegramId::push(&mut self.builder.app.telegrams, compiled);
            self.declare(&mut telegrams, telegram.name, Symbol::Telegram(id));
        }
        let names: Vec<_> = model.telegrams.iter().map(|telegram| telegram.name.text).collect();
        self.report_unknown_keys("telegram", choices.telegrams, &names);
        telegrams
    }

    /// Reports each parameter or telegram that the device is given, and that its type lacks.
    fn report_unknown_keys<T>(
        &mut self,
        kind: &str,
        given: &[(Spanned<String>, T)],
        known: &[&str],
    ) {
        for (key, _) in given {
            if known.contains(&key.value.as_str()) {
                continue;
            }
            let message = format!("`{}` has no {kind} `{}`", self.path, key.value);
            let help = if known.is_empty() {
                "its type has none".to_owned()
            } else {
                format!("it can be {}", suggest::list(known.iter().copied()))
            };
            let unknown = Diagnostic::new(Code::UnknownResource, key.span, message).help(help);
            self.builder.report(unknown.suggest(&key.value, known.iter().copied()));
        }
    }

    fn device_function(
        &mut self,
        body: &[Statement],
        frame: FrameAccess,
        scopes: &[&Scope],
    ) -> FunctionId {
        let id = self.builder.function();
        let mut function = FunctionLowering::new(self, scopes, id);
        function.frame = frame;
        function.statements(body);
        function.finish(id);
        id
    }
}
