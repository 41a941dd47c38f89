//! Every reader of outside input, as a function of bytes that must not panic or hang. The fuzzer shares this file.

use std::sync::LazyLock;

use plantroom_core::app::BusId;
use plantroom_core::assist::Survey;
use plantroom_core::bus::import::{Answers, Choices, Numbering, RegisterList};
use plantroom_core::bus::keys::Module;
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::slave::Peer;
use plantroom_core::bus::{Checksum, Order, describe_script_frame, optomux, sms};
use plantroom_core::compile::compile;
use plantroom_core::diagnostic::{self, Colour};
use plantroom_core::diagram::scene::Scene;
use plantroom_core::image::{self, Image};
use plantroom_core::language::Language;
use plantroom_core::openbas::ladder::Ladder;
use plantroom_core::openbas::{self, KeywordLanguage};
use plantroom_core::project::{MANIFEST, Project};
use plantroom_core::replay::{self, Chunk, Input};
use plantroom_core::runtime::PortEvent;
use plantroom_core::scenario::Suite;
use plantroom_core::simulator::{DEFAULT_START, Inputs, Simulation};
use plantroom_core::stress::Stress;
use plantroom_core::time::Micros;
use plantroom_core::wmpro_http::{self, ImportChoices, View};
use plantroom_core::{graphic, highlight, text};

pub type Target = fn(&[u8]);

/// By the names that `scripts/fuzz` knows them by.
pub const ALL: [(&str, Target); 14] = [
    ("ultra", |bytes| source("a.upg", Language::Ultra, bytes)),
    ("wmpro", |bytes| source("a.gps", Language::Wmpro, bytes)),
    ("taskfile", |bytes| source("a.txt", Language::Taskfile, bytes)),
    ("spl", |bytes| source("a.spl", Language::Spl, bytes)),
    ("openbas", |bytes| source("script_1.txt", Language::Openbas, bytes)),
    ("diagram", |bytes| source("a.fbd", Language::Diagram, bytes)),
    ("manifest", |bytes| drop(in_heating(MANIFEST, bytes))),
    ("scenario", scenario),
    ("picture", picture),
    ("table", table),
    ("backup", backup),
    ("image", image),
    ("recording", recording),
    ("buses", buses),
];

/// The files are built in, so that the fuzzer can run in any folder.
macro_rules! example {
    ($folder:literal: $($name:literal)*) => {
        Project::of([$(($name, include_str!(concat!("../../../examples/", $folder, "/", $name)))),*])
    };
}

static PROJECTS: LazyLock<[Project; 4]> = LazyLock::new(|| {
    [
        example!("heating": "plantroom.toml" "heat.upg" "house.upg" "pi-loop.upg"),
        example!("modbus-meter": "plantroom.toml" "limit.upg" "site.upg"),
        example!("mbus-heat-meter": "plantroom.toml" "heat-meter.upg" "totals.upg"),
        example!("pump-station": "plantroom.toml" "guard.spl" "level.txt" "report.gps" "well.upg"),
    ]
});
static IMAGES: LazyLock<Vec<Image>> = LazyLock::new(|| {
    PROJECTS
        .iter()
        .map(|project| compile(project).simulated.expect("an example compiles"))
        .collect()
});

fn simulation(image: &Image) -> Simulation {
    Simulation::starting_at(image.clone(), DEFAULT_START).expect("the start is in range")
}

/// Every value must still be a number afterwards.
fn run(mut simulation: Simulation, seconds: u32) -> Simulation {
    for _ in 0..seconds {
        simulation.step();
    }
    drop(simulation.target.catalog());
    assert!(simulation.target.frame().values.iter().all(|value| value.is_finite()));
    simulation
}

/// A project has either an image, which runs, or an error, which can be shown.
fn check(project: &Project) -> Option<Image> {
    let compilation = compile(project);
    let has_error = compilation.diagnostics.iter().any(|found| found.is_error());
    assert_eq!(compilation.image.is_none(), has_error);
    for found in compilation.diagnostics.iter().take(5) {
        diagnostic::render(found, project, "", Colour::Plain);
    }
    let image = compilation.simulated?;
    run(simulation(&image), 2);
    Some(image)
}

/// A lone file goes through the compiler, and through all that the editor does with its language.
fn source(path: &str, language: Language, bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    let project = Project { language: Some(language), ..Project::of([(path, &*text)]) };
    check(&project);
    for line in text.lines() {
        for (range, _style) in highlight::line(language, line) {
            assert!(line.get(range).is_some());
        }
    }
    match language {
        Language::Diagram => drop(Scene::of(&Survey::of(project), path)),
        Language::Openbas => {
            let ladder = Ladder::of(&project, path);
            ladder.power(&vec![1.0; ladder.values.len()]);
            for file in project.iter() {
                drop(openbas::translate(&project, file, KeywordLanguage::Italian));
            }
        }
        _ => {}
    }
}

/// Checks the heating example with one file added or replaced.
fn in_heating(path: &str, bytes: &[u8]) -> Option<Image> {
    let mut project = PROJECTS[0].clone();
    project.files.insert(path.to_owned(), text::decode(bytes).ok()?);
    check(&project)
}

/// A WMPro's backup, put into a running app and imported. What is imported must compile.
fn backup(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    let running = simulation(&IMAGES[3]);
    let view = View::new(&running.target, "fuzzer").expect("the example has a WMPro program");
    drop(view.apply_file(&text));
    drop(view.read(&text));
    if let Ok(import) = wmpro_http::import(&text, &ImportChoices::default()) {
        assert!(check(&import.project).is_some());
    }
}

/// A picture's file, and the same bytes as an uploaded SVG.
fn picture(bytes: &[u8]) {
    in_heating("a.picture", bytes);
    if let Ok(text) = graphic::to_text("a.svg", bytes) {
        drop(graphic::address(&Project::of([("a.svg", &*text)]), "a.svg"));
    }
}

fn scenario(bytes: &[u8]) {
    let Some(image) = in_heating("a.scenario", bytes) else { return };
    drop(Stress::new(image.clone()));
    let mut suite = Suite::new(image);
    // A scenario may rightly wait for years.
    for _ in 0..200 {
        if !suite.step() {
            break;
        }
    }
    suite.report().to_junit("");
}

/// A CSV file, both as inputs and as a vendor's list of registers.
fn table(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    drop(Inputs::read(&text, &simulation(&IMAGES[0])));
    let Ok(list) = RegisterList::parse_any(&text) else { return };
    drop(list.open_factors(&Answers::new(Numbering::ZeroBased)));
    for (_name, numbering) in Numbering::NAMES {
        let choices = Choices { numbering, table: Table::Holding, order: Order::Abcd };
        for entry in list.entries(choices, Default::default()).into_iter().flatten() {
            drop(entry.to_toml());
        }
    }
}

/// The first byte picks an example. The others are returned.
fn pick_example(bytes: &[u8]) -> (&'static Image, &[u8]) {
    let (&choice, rest) = bytes.split_first().unwrap_or((&0, &[]));
    (&IMAGES[usize::from(choice) % IMAGES.len()], rest)
}

/// A checksum would stop nearly every random file, so the input is read as changes to a sound one.
/// Each is two bytes for the place, and one for what goes there.
fn changed(sound: &[u8], changes: &[u8]) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    let (changes, _incomplete) = changes.as_chunks();
    for &[high, low, byte] in changes {
        let position = usize::from(u16::from_be_bytes([high, low])) % sound.len();
        bytes[position] = byte;
    }
    bytes
}

fn image(bytes: &[u8]) {
    drop(Image::open(bytes));
    let (example, changes) = pick_example(bytes);
    let sound = image::encode(&Project::default(), example.app()).expect("it is small");
    // The header has 16 bytes, of which the last 4 are the checksum of the body.
    let body = changed(&sound[16..], changes);
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&body);
    let damaged = [&sound[..12], &checksum.to_le_bytes(), &body].concat();
    if let Ok(opened) = Image::open(&damaged)
        && let Ok(simulation) = Simulation::starting_at(opened, DEFAULT_START)
    {
        run(simulation, 2).replace(example.clone());
    }
}

fn recording(bytes: &[u8]) {
    let (example, changes) = pick_example(bytes);
    let target = run(simulation(example), 2).target;
    let start = Chunk::start(&target, false);
    let Some((Chunk::State { state, .. }, _)) = replay::chunks(&start).nth(1) else {
        panic!("a stretch starts with a state")
    };
    let both = changed(&[state, &sound_inputs()].concat(), changes);
    let (state, inputs) = both.split_at(state.len());
    let mut file = replay::header();
    file.extend(Chunk::Image(example.bytes()).to_bytes());
    file.extend(Chunk::State { state, follows_on: false }.to_bytes());
    file.extend(Chunk::Inputs(inputs).to_bytes());
    let Ok(mut replay) = Simulation::of_recording(&file, None) else { return };
    for _ in 0..4 {
        replay.step();
    }
}

/// Three recorded seconds, each with a tick and with bytes from a bus.
fn sound_inputs() -> Vec<u8> {
    let mut inputs = Vec::new();
    for second in 2..5 {
        let now = Micros::seconds(second);
        let received = PortEvent::Received(Peer::default(), vec![1, 3]);
        Input::Tick(now).append_to(&mut inputs);
        Input::Port(BusId(0), received, now).append_to(&mut inputs);
        Input::Check(0).append_to(&mut inputs);
    }
    inputs
}

/// Nine Optomux modules, whose values are far apart.
struct Rack;

impl optomux::Modules for Rack {
    fn read(&self, _: Module, position: u32) -> Option<(f64, bool)> {
        if position >= 9 {
            return None;
        }
        Some((f64::from(position) * 1e4 - 9e3, true))
    }
}

/// Each piece is its length, a byte of flags, and its bytes.
/// Bit 0 of the flags picks the bus, bit 1 adds a right checksum, and the others are a delay in 10 ms.
fn buses(bytes: &[u8]) {
    let (example, mut rest) = pick_example(bytes);
    let mut runtime = simulation(example).target.runtime;
    let mut slave = optomux::Slave::new(255);
    while let [length, flags, after @ ..] = rest {
        let piece = &after[..after.len().min(usize::from(*length))];
        rest = &after[piece.len()..];
        let now = runtime.now() + Micros::millis(u64::from(flags >> 2) * 10);
        runtime.run_at(now);
        if let Some(bus) = usize::from(flags & 1).checked_rem(runtime.app().buses.len()) {
            let mut frame = piece.to_vec();
            if flags & 2 != 0 {
                frame = Checksum::MODBUS.seal(frame);
            }
            runtime.port_event(BusId::at(bus), PortEvent::Received(Peer::default(), frame), now);
        }
        slave.answer(piece, &Rack);
        let _ = optomux::reply(piece).map(|data| optomux::value(Module::Digital, 3, data));
        for kind in [optomux::UnitKind::Digital, optomux::UnitKind::Analog] {
            optomux::describe_request(piece, kind);
            optomux::describe_reply(piece, rest, kind);
        }
        describe_script_frame(piece);
        for message in sms::submit("123", &String::from_utf8_lossy(piece), 0) {
            assert!(message.length <= 152);
        }
    }
    drop(runtime.traffic(0));
    assert!(runtime.slots().iter().all(|value| value.is_finite()));
}
