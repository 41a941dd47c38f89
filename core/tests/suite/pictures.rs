//! Plant pictures: their files, what their symbols show, the editor's changes, and uploaded graphics.

use plantroom_core::app::{App, MAX_RECORDED};
use plantroom_core::assist::Survey;
use plantroom_core::compile::compile;
use plantroom_core::graphic::{self, GraphicError};
use plantroom_core::image::Image;
use plantroom_core::picture::*;
use plantroom_core::project::Project;
use plantroom_core::protocol::{Command, Reading, Role};
use plantroom_core::runtime::Quality;
use plantroom_core::target::Target;
use plantroom_testbench::bench::{Bench, HEATING, image, project, report};

const PLANT: &str = "INPUTS Temp ALARMS Hot; Run; Valve; Fault; PARAMETERS Wanted;";
const SETTINGS: &str = "alarms.'A.Temp.Hot' = { condition = 'over', limit = 90 }\n\
    channels.'A.Run'.manual_override = true\n\
    channels.'A.Valve'.unit = '%'\n\
    channels.'A.Temp'.unit = '°C'";
const PUMP: &str = "P = { kind = 'pump', at = [40, 40], run = 'A.Run', position = 'A.Valve', \
    range = [0, 10], value = 'A.Temp', alarm = 'A.Fault' }";
const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0";

/// The plant, with these lines under `[symbols]` in `a.picture`.
fn drawn(symbols: &str) -> Project {
    let mut project = project(PLANT, SETTINGS);
    project.files.insert("a.picture".to_owned(), format!("format = 1\n[symbols]\n{symbols}\n"));
    project
}

fn first_picture(project: &Project) -> Picture {
    image(project).app().pictures[0].clone()
}

fn points_of(target: &Target, symbol: &str) -> SymbolPoints {
    let catalog = target.catalog();
    let index_of = |name: &str| catalog.points.iter().position(|point| point.name == name);
    SymbolPoints::of(catalog.pictures[0].symbol(symbol).unwrap(), &index_of)
}

fn state_of(bench: &Bench, symbol: &str) -> SymbolState {
    points_of(&bench.0.target, symbol).state(&bench.0.target.frame())
}

#[test]
fn the_listing_in_the_docs_fits_the_heating_example_and_every_kind_is_named() {
    let page = include_str!("../../../docs/pictures.md");
    let listing = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    let project = Project::of(HEATING.into_iter().chain([("a.picture", listing)]));
    assert_eq!(report(&project), "");
    assert_eq!(first_picture(&project).symbols.len(), 4);
    for (kind, _) in SymbolKind::NAMES {
        assert!(page.contains(&format!("`{kind}`")), "{kind}");
    }
}

#[test]
fn a_faulty_picture_leaves_the_code_as_it_is() {
    let sound = image(&project(PLANT, SETTINGS));
    for text in ["not TOML", "format = 2", "", "format = 1\nsymbols = 3", "format = 1\nsize = [0]"]
    {
        let mut project = project(PLANT, SETTINGS);
        project.files.insert("a.picture".to_owned(), text.to_owned());
        let compilation = compile(&project);
        assert_eq!(compilation.diagnostics[0].code.id(), "W0601", "{text}");
        assert!(compilation.image.unwrap().app().code == sound.app().code, "{text}");
    }
}

#[test]
fn a_faulty_symbol_is_left_out_and_the_others_stay_in_their_layers() {
    let symbols = format!(
        "{PUMP}\nB = {{ kind = 'boilr', at = [0, 0] }}\nC = {{ kind = 'pipe', points = [[0, 0]] }}\n\
         D = {{ kind = 'fan' }}\nE = 5\nR = {{ kind = 'room', at = [0, 0], colour = 'red' }}"
    );
    let names: Vec<_> =
        first_picture(&drawn(&symbols)).symbols.into_iter().map(|symbol| symbol.name).collect();
    assert_eq!(names, ["R", "P"]);
}

#[test]
fn a_symbol_shows_running_position_and_override() {
    let mut bench = Bench::of(&drawn(PUMP));
    let stopped = SymbolState { is_running: Some(false), percent: Some(0), ..Default::default() };
    assert_eq!(state_of(bench.run(1), "P"), stopped);
    assert_eq!(state_of(bench.put("A.Valve", 4.5), "P").percent, Some(45));
    assert_eq!(state_of(bench.put("A.Valve", 99.0), "P").percent, Some(100));
    bench.start_override("A.Run", 1.0, None, "test").unwrap();
    let by_hand = state_of(&bench, "P");
    assert_eq!((by_hand.is_running, by_hand.attention.is_overridden), (Some(true), true));
}

#[test]
fn an_alarm_on_a_bound_value_shows_on_the_symbol_and_on_links_to_its_picture() {
    let mut project = drawn("L = { kind = 'link', at = [0, 0], to = 'b.picture' }");
    project.files.insert("b.picture".to_owned(), format!("format = 1\n[symbols]\n{PUMP}"));
    let mut bench = Bench::of(&project);
    let stage = |bench: &Bench| state_of(bench, "L").attention.alarm;
    assert_eq!(stage(bench.run(1)), None);
    assert_eq!(stage(bench.put("A.Fault", 1.0)), Some(AlarmStage::Raised));
    assert_eq!(stage(bench.put("A.Fault", 0.0)), None);
    assert_eq!(stage(bench.put("A.Temp", 99.0).run(2)), Some(AlarmStage::Raised));
    bench.acknowledge_alarms(None, "test").unwrap();
    assert_eq!(stage(&bench), Some(AlarmStage::Acknowledged));
}

#[test]
fn a_value_that_was_never_read_is_doubted_and_not_shown_as_stopped() {
    let bench = Bench::of(&drawn(PUMP));
    let points = points_of(&bench.0.target, "P");
    let mut frame = bench.0.target.frame();
    let point = points.run.unwrap();
    let quality = Quality::Failed;
    frame.readings = vec![Reading { point, quality, age: None, substituted: false, origin: None }];
    let state = points.state(&frame);
    assert_eq!((state.is_running, state.attention.doubt), (None, Some(Doubt::Failed)));
}

#[test]
fn a_name_that_the_app_lacks_shows_as_missing() {
    let bench = Bench::of(&drawn("P = { kind = 'pump', at = [0, 0], run = 'A.Gone' }"));
    let state = state_of(&bench, "P");
    assert_eq!((state.is_running, state.attention.doubt), (None, Some(Doubt::Missing)));
}

#[test]
fn pictured_channels_are_recorded_only_while_there_is_room() {
    let recorded = |app: &App| app.channels.iter().filter(|channel| channel.is_recorded()).count();
    assert_eq!(recorded(image(&drawn(PUMP)).app()), 4);

    let inputs: String = (1..MAX_RECORDED).map(|number| format!("C{number}; ")).collect();
    let settings: String = (1..MAX_RECORDED)
        .map(|number| format!("channels.'A.C{number}'.history = true\n"))
        .collect();
    let mut full = project(&format!("INPUTS Temp; Run; Valve; Fault; {inputs}"), &settings);
    full.files.insert("a.picture".to_owned(), drawn(PUMP).files["a.picture"].clone());
    assert_eq!(report(&full), "");
    assert_eq!(recorded(image(&full).app()), MAX_RECORDED);
}

#[test]
fn renaming_a_value_renames_it_in_pictures() {
    let project = drawn(PUMP);
    let offset = project.files["a.upg"].find("Valve").unwrap();
    let renamed = Survey::of(project).renamed("a.upg", offset, "Mixer").unwrap();
    assert!(renamed.files["a.picture"].contains("position = 'A.Mixer'"));
    assert_eq!(report(&renamed), "");
}

#[test]
fn an_edit_changes_only_its_own_keys_and_keeps_comments() {
    let text = "format = 1 # one\n[symbols]\n# The pump.\n\
        P = { kind = \"pump\", at = [40, 40], label = \"Old\", typo = 1 } # two\n";
    let mut project = drawn("");
    project.files.insert("a.picture".to_owned(), text.to_owned());
    let old = first_picture(&project).symbols.remove(0);
    let new = Symbol { label: String::new(), ..turned(&moved(&old, (10, -20))) };
    let mut edit = PictureEdit::parse(text).unwrap();
    edit.update(&old, &new).unwrap();
    assert_eq!(edit.add(&placed(SymbolKind::Fan, (101, 48))).unwrap(), "Fan1");
    let changed =
        text.replace("[40, 40], label = \"Old\", typo = 1", "[50, 20], typo = 1, turn = 90");
    assert_eq!(
        edit.text(),
        changed + "Fan1 = { kind = \"fan\", at = [100, 50], label = \"Fan\" }\n"
    );
}

#[test]
fn every_kind_that_the_editor_places_reads_back_the_same() {
    let mut project = drawn("");
    project.files.insert("p.png".to_owned(), graphic::to_text("p.png", PNG).unwrap());
    let mut edit = PictureEdit::parse(&blank("A \"new\" one")).unwrap();
    let mut added = Vec::new();
    for (_, kind) in SymbolKind::NAMES {
        let mut symbol = resized(&turned(&placed(kind, (200, 200))), (40, 20));
        symbol.link = (kind == SymbolKind::Link).then(|| PictureLink::to("a.picture"));
        symbol.file = (kind == SymbolKind::Image).then(|| "p.png".to_owned());
        symbol.name = edit.add(&symbol).unwrap();
        added.push(symbol);
    }
    project.files.insert("a.picture".to_owned(), edit.text());
    assert_eq!(report(&project), "");
    let picture = first_picture(&project);
    for symbol in &added {
        assert_eq!(picture.symbol(&symbol.name), Some(symbol));
    }

    let graphic = project.files.remove("p.png").unwrap();
    project.files.insert("plans/q.png".to_owned(), graphic);
    follow_moved_file(&mut project, "p.png", "plans/q.png");
    assert_eq!(report(&project), "");
}

#[test]
fn resizing_a_turned_symbol_keeps_its_top_left_corner() {
    let tank = turned(&placed(SymbolKind::Tank, (100, 100)));
    let before = bounds(&tank);
    let after = bounds(&resized(&tank, (43, -1000)));
    assert_eq!((after.left, after.top), (before.left, before.top));
    assert_eq!((after.right, after.bottom), (before.right + 40, before.top + 20));
}

#[test]
fn the_pointer_finds_a_pump_before_its_pipe_and_misses_the_inside_of_a_bend() {
    let pipe = "L = { kind = 'pipe', points = [[0, 40], [200, 40], [200, 200]] }";
    let picture = first_picture(&drawn(&format!("{PUMP}\n{pipe}")));
    let name_at = |spot| symbol_at(&picture, spot).map(|symbol| symbol.name.as_str());
    assert_eq!([(40, 40), (203, 100), (120, 120)].map(name_at), [Some("P"), Some("L"), None]);
}

#[test]
fn a_dropped_value_is_bound_by_its_kind_its_unit_and_its_name() {
    let image = image(&drawn(""));
    for (kind, name, expected) in [
        (SymbolKind::Pump, "A.Run", Some(Binding::Run)),
        (SymbolKind::Pump, "A.Fault", Some(Binding::Alarm)),
        (SymbolKind::Pump, "A.Temp.Hot", Some(Binding::Alarm)),
        (SymbolKind::Valve, "A.Valve", Some(Binding::Position)),
        (SymbolKind::Boiler, "A.Temp", Some(Binding::Value)),
        (SymbolKind::Sensor, "A.Wanted", Some(Binding::More)),
        (SymbolKind::Value, "A.Wanted", Some(Binding::Value)),
        (SymbolKind::Text, "A.Run", None),
    ] {
        let bound = bind(&Symbol::new(kind), name, image.app());
        assert_eq!(bound.map(|(_, binding)| binding), expected, "{name} on {kind:?}");
    }
}

#[test]
fn a_graphic_comes_out_of_an_image_byte_for_byte() {
    let mut project = drawn("I = { kind = 'image', at = [0, 0], file = 'p.png' }");
    project.files.insert("p.png".to_owned(), graphic::to_text("p.png", PNG).unwrap());
    let pulled = Image::open(image(&project).bytes()).unwrap().project();
    assert_eq!(graphic::to_bytes("p.png", &pulled.files["p.png"]), PNG);
}

#[test]
fn a_viewer_can_ask_for_a_graphic_and_for_no_source() {
    let mut project = drawn("");
    project.files.insert("p.png".to_owned(), graphic::to_text("p.png", PNG).unwrap());
    project.files.insert("page.png".to_owned(), "data:text/html,<script>".to_owned());
    let mut bench = Bench::of(&project);
    let mut ask = |path: &str| {
        let command = Command::Graphic { path: path.to_owned() };
        assert_eq!(command.role(), Role::Viewer);
        bench.0.target.carry_out(&command, "test").map(|answer| answer.text.unwrap())
    };
    assert!(ask("p.png").unwrap().starts_with("data:image/png;base64,iVBOR"));
    assert_eq!(ask("a.upg").unwrap_err().to_string(), "the project has no image `a.upg`");
    assert!(ask("page.png").unwrap_err().to_string().contains("is not a PNG"));
}

#[test]
fn nothing_of_an_svg_but_its_size_reaches_the_address_unencoded() {
    let svg =
        "<svg width=\"40mm\"\nheight='30mm' onload='alert(1)'><script>alert(2)</script></svg>";
    let address = graphic::address(&Project::of([("p.svg", svg)]), "p.svg").unwrap();
    assert!(address.contains("viewBox='0%200%2040%2030'"), "{address}");
    assert!(!address.contains("alert"), "{address}");
}

#[test]
fn graphics_past_their_limits_are_refused() {
    let mut largest = PNG.to_vec();
    largest.resize(graphic::MAX_SIZE, 0);
    let text = graphic::to_text("p.png", &largest).unwrap();
    assert_eq!(graphic::check("p.png", &text), Ok(()));
    let two = Project::of([("p.png", &*text), ("q.png", &*text)]);
    assert_eq!(graphic::check_total_size(&two), Err(GraphicError::TooLargeTogether));
    largest.push(0);
    assert_eq!(
        graphic::to_text("p.png", &largest),
        Err(GraphicError::TooLarge("p.png".to_owned()))
    );
}
