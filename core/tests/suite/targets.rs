//! Every reader of outside input, as a function of bytes that must not panic or hang. The fuzzer shares this file.

use std::sync::LazyLock;

use plantroom_core::app::BusId;
use plantroom_core::assist::Survey;
use plantroom_core::bus::import::{Choices, Numbering, RegisterList};
use plantroom_core::bus::keys::Module;
use plantroom_core::bus::modbus::Table;
use plantroom_core::bus::{Checksum, Order, optomux, sms};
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
use plantroom_core::time::Micros;
use plantroom_core::{highlight, text};

pub type Target = fn(&[u8]);

pub const ALL: [(&str, Target); 12] = [
    ("ultra", |bytes| source("a.upg", Language::Ultra, bytes)),
    ("wmpro", |bytes| source("a.gps", Language::Wmpro, bytes)),
    ("taskfile", |bytes| source("a.txt", Language::Taskfile, bytes)),
    ("spl", |bytes| source("a.spl", Language::Spl, bytes)),
    ("openbas", |bytes| source("script_1.txt", Language::Openbas, bytes)),
    ("diagram", |bytes| source("a.fbd", Language::Diagram, bytes)),
    ("manifest", |bytes| drop(in_heating(MANIFEST, bytes))),
    ("scenario", scenario),
    ("table", table),
    ("image", image),
    ("recording", recording),
    ("buses", buses),
];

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
    Simulation::new(image.clone(), DEFAULT_START).expect("the start is in range")
}

fn run(mut simulation: Simulation, seconds: u32) -> Simulation {
    (0..seconds).for_each(|_| simulation.step());
    drop(simulation.target.catalog());
    assert!(simulation.target.frame().values.iter().all(|value| value.is_finite()));
    simulation
}

fn check(project: &Project) -> Option<Image> {
    let compilation = compile(project);
    assert_eq!(
        compilation.image.is_none(),
        compilation.diagnostics.iter().any(|found| found.is_error())
    );
    compilation
        .diagnostics
        .iter()
        .take(5)
        .for_each(|found| drop(diagnostic::render(found, project, "", Colour::Plain)));
    compilation.simulated.inspect(|image| drop(run(simulation(image), 2)))
}

fn source(path: &str, language: Language, bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    let project = Project { language: Some(language), ..Project::of([(path, &*text)]) };
    check(&project);
    text.lines().for_each(|line| {
        assert!(
            highlight::line(language, line).into_iter().all(|(range, _)| line.get(range).is_some())
        )
    });
    match language {
        Language::Diagram => drop(Scene::of(&Survey::of(project), path)),
        Language::Openbas => {
            let ladder = Ladder::of(&project, path);
            ladder.power(&vec![1.0; ladder.values.len()]);
            project.iter().for_each(|file| {
                drop(openbas::translate(&project, file, KeywordLanguage::Italian))
            });
        }
        _ => {}
    }
}

fn in_heating(path: &str, bytes: &[u8]) -> Option<Image> {
    let mut project = PROJECTS[0].clone();
    project.files.insert(path.to_owned(), text::decode(bytes).ok()?);
    check(&project)
}

fn scenario(bytes: &[u8]) {
    let Some(mut suite) = in_heating("a.scenario", bytes).map(Suite::new) else { return };
    (0..200).take_while(|_| suite.step()).for_each(drop);
    suite.report().to_junit("");
}

fn table(bytes: &[u8]) {
    let Ok(text) = text::decode(bytes) else { return };
    drop(Inputs::read(&text, &simulation(&IMAGES[0])));
    for (list, (_, numbering)) in RegisterList::parse(&text)
        .iter()
        .flat_map(|list| Numbering::NAMES.map(|numbering| (list, numbering)))
    {
        list.entries(
            Choices { numbering, table: Table::Holding, order: Order::Abcd },
            Default::default(),
        )
        .into_iter()
        .flatten()
        .for_each(|entry| drop(entry.to_toml()));
    }
}

/// The first byte picks an example. A checksum would stop nearly every change to a whole file, so the rest
/// are changes to a sound one: two bytes for the place, and one for what goes there.
fn example_and_changes(bytes: &[u8]) -> (&'static Image, &[u8]) {
    (
        &IMAGES[usize::from(*bytes.first().unwrap_or(&0)) % IMAGES.len()],
        bytes.get(1..).unwrap_or_default(),
    )
}

fn changed(sound: &[u8], changes: &[u8]) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    changes.as_chunks().0.iter().for_each(|&[high, low, byte]| {
        bytes[usize::from(u16::from_be_bytes([high, low])) % sound.len()] = byte
    });
    bytes
}

fn image(bytes: &[u8]) {
    drop(Image::open(bytes));
    let (example, changes) = example_and_changes(bytes);
    let sound = image::encode(&Project::default(), example.app()).expect("it is small");
    let body = changed(&sound[16..], changes);
    if let Ok(opened) = Image::open(
        &[
            &sound[..12],
            &crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&body).to_le_bytes(),
            &body,
        ]
        .concat(),
    ) && let Ok(simulation) = Simulation::new(opened.clone(), DEFAULT_START)
    {
        run(simulation, 2).replace(example.clone());
    }
}

fn recording(bytes: &[u8]) {
    let (example, changes) = example_and_changes(bytes);
    let (target, mut inputs) = (run(simulation(example), 2).target, Vec::new());
    for second in 2..5 {
        [
            Input::Tick(Micros::seconds(second)),
            Input::Port(
                BusId(0),
                PortEvent::Received(Default::default(), vec![1, 3]),
                Micros::seconds(second),
            ),
            Input::Check(0),
        ]
        .iter()
        .for_each(|input| input.append_to(&mut inputs));
    }
    let start = Chunk::start(&target, false);
    let Some((Chunk::State { state, .. }, _)) = replay::chunks(&start).nth(1) else {
        panic!("a stretch starts with a state")
    };
    let both = changed(&[state, &inputs].concat(), changes);
    let (state, inputs) = both.split_at(state.len());
    let chunks = [
        Chunk::Image(example.bytes()),
        Chunk::State { state, follows_on: false },
        Chunk::Inputs(inputs),
    ]
    .map(|chunk| chunk.to_bytes());
    Simulation::replaying(&[replay::header(), chunks.concat()].concat(), None)
        .into_iter()
        .for_each(|mut replay| (0..4).for_each(|_| replay.step()));
}

struct Rack;

impl optomux::Modules for Rack {
    fn read(&self, _: Module, position: u32) -> Option<(f64, bool)> {
        (position < 9).then_some((f64::from(position) * 1e4 - 9e3, true))
    }
}

/// Each piece is its length, a byte that says where and when it arrives, and its bytes.
fn buses(bytes: &[u8]) {
    let (example, mut rest) = example_and_changes(bytes);
    let (mut runtime, mut slave) = (simulation(example).target.runtime, optomux::Slave::new(255));
    while let [length, how, after @ ..] = rest {
        let (piece, now) = (
            &after[..after.len().min((*length).into())],
            runtime.now() + Micros::millis(u64::from(how >> 2) * 10),
        );
        rest = &after[piece.len()..];
        runtime.run_at(now);
        if let Some(bus) = usize::from(how & 1).checked_rem(runtime.app().buses.len()) {
            let frame =
                if how & 2 == 0 { piece.to_vec() } else { Checksum::MODBUS.seal(piece.to_vec()) };
            runtime.port_event(BusId::at(bus), PortEvent::Received(Default::default(), frame), now);
        }
        slave.answer(piece, &Rack);
        let _ = optomux::reply(piece).map(|data| optomux::value(Module::Digital, 3, data));
        assert!(
            sms::submit("123", &String::from_utf8_lossy(piece), 0)
                .iter()
                .all(|pdu| pdu.length <= 152)
        );
    }
    assert!(runtime.slots().iter().all(|value| value.is_finite()));
}
