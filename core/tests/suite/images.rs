//! Images: what is refused, and that nothing accepted can harm the runtime.

use plantroom_core::app::App;
use plantroom_core::compile::compile;
use plantroom_core::image::{self, Image, ImageError};
use plantroom_core::language::Language;
use plantroom_core::project::Project;
use plantroom_core::time::ZoneRules;
use plantroom_core::vm::Flaw;
use plantroom_testbench::bench::{HEATING, image, project};
use plantroom_testbench::damage::run_every_mutant;
use plantroom_testbench::example;

#[test]
fn an_image_gives_back_its_sources() {
    let project = Project::of(HEATING);
    assert_eq!(Image::open(image(&project).bytes()).unwrap().project(), project);
}

#[test]
fn every_flipped_byte_and_every_truncation_is_refused() {
    let sound = image(&project("OUTPUTS X; ROUTINE R BEGIN X <- X + 1; END;", "")).bytes().to_vec();
    for at in 0..sound.len() {
        let mut flipped = sound.clone();
        flipped[at] ^= 0x10;
        assert!(Image::open(&flipped).is_err() && Image::open(&sound[..at]).is_err(), "byte {at}");
    }
}

/// The image as another build would have written it: with unreadable code, and a section that is unknown here.
fn from_another_build(image: &Image) -> Vec<u8> {
    let mut sections: Vec<(String, Vec<u8>)> = postcard::from_bytes(&image.bytes()[16..]).unwrap();
    sections.retain(|(name, _)| name != "code");
    sections.insert(0, ("pictures".to_owned(), vec![1, 2, 3]));
    sections
        .push(("code".to_owned(), postcard::to_allocvec(&("another mark", [0xff_u8; 9])).unwrap()));
    let body = postcard::to_allocvec(&sections).unwrap();
    let checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&body);
    [&image.bytes()[..12], &checksum.to_le_bytes(), &body].concat()
}

#[test]
fn another_builds_image_is_compiled_again_and_keeps_its_bytes_and_fingerprint() {
    let station =
        example!("pump-station": "plantroom.toml" "level.txt" "guard.spl" "report.gps" "well.upg");
    let compiled = compile(&station);
    let gateways = compiled.image.unwrap();
    let simulated = compiled.simulated.unwrap();
    assert_ne!(gateways.fingerprint(), simulated.fingerprint());
    for own in [gateways, simulated] {
        let bytes = from_another_build(&own);
        let opened = Image::open(&bytes).unwrap();
        assert!(***opened.app() == ***own.app());
        assert_eq!(opened.bytes(), bytes);
        assert_eq!(opened.fingerprint(), own.fingerprint());
    }
}

#[test]
fn compiling_again_keeps_the_stored_zone_rules_and_a_lone_files_language() {
    let mut lone = Project::of([("notes.txt", "BO_1 = ON")]);
    lone.language = Some(Language::Openbas);
    let mut app = App::clone(image(&lone).app());
    app.zone =
        ZoneRules { name: "Europe/Atlantis".to_owned(), ..ZoneRules::named("Asia/Tokyo").unwrap() };
    let opened =
        Image::open(&from_another_build(&Image::new(&lone, app.clone()).unwrap())).unwrap();
    assert_eq!(opened.app().zone, app.zone);
    assert_eq!(opened.project(), lone);
}

#[test]
fn sources_that_no_longer_compile_are_named_with_their_place_and_can_be_read() {
    let broken = project("OUTPUTS X; ROUTINE R BEGIN X <- Y; END;", "");
    let bytes = from_another_build(&Image::new(&broken, App::default()).unwrap());
    let Err(ImageError::DoesNotCompile { place, message, .. }) = Image::open(&bytes) else {
        panic!("it was opened")
    };
    assert_eq!(place, "a.upg:2:33");
    assert!(message.contains("`Y`"), "{message}");
    assert_eq!(image::read_project(&bytes), Ok(broken));
}

#[test]
fn an_image_of_format_1_opens_with_the_fingerprint_that_it_had() {
    let opened =
        Image::open(include_bytes!("../../../tests/fixtures/format-1-plant/plant.image")).unwrap();
    assert_eq!(opened.fingerprint(), "8729be33");
    assert_eq!(opened.app().zone.name, "Europe/Stockholm");
    assert_eq!(opened.app().programs.len(), 6);
}

#[test]
fn a_later_format_is_named() {
    let mut bytes = image(&project("", "")).bytes().to_vec();
    bytes[8] = 99;
    assert_eq!(Image::open(&bytes).unwrap_err(), ImageError::UnknownFormat(99));
}

#[test]
fn a_right_checksum_does_not_excuse_a_path_that_leaves_the_folder_or_wrong_code() {
    let mut app = App::clone(image(&project("OUTPUTS X;", "")).app());
    let escaping = image::encode(&Project::of([("../.profile", "")]), &app).unwrap();
    assert!(matches!(Image::open(&escaping), Err(ImageError::Path(_))));
    app.code.slots.pop();
    let unsound = image::encode(&Project::default(), &app).unwrap();
    assert_eq!(Image::open(&unsound).unwrap_err(), ImageError::Unsound(Flaw::Dangling("slot")));
}

#[test]
fn no_image_that_passes_verification_can_harm_the_runtime() {
    run_every_mutant(&project(
        "INPUTS T ALARMS Hot; OUTPUTS X; PARAMETERS P; CURVES K; CALENDARS D;
        COLLECTION C IS TYPEDEF OUTPUTS V; END; INSTANCE I IS V = X; END; END;
        GROUP G OF COLLECTION C SELECT ALL ITERATOR Up BEGIN V := G.V.Q1 + K(P); END; END;
        ROUTINE R VAR n; BUFFER B[3]; BEGIN B.INSERT(TIMELEFT(D)); n := B.STD; CALL(G.Up);
          IF X > 1 THEN PRINT(X); ELSE ACKNOWLEDGE; ENDIF; X.MANUALOVERRIDE <- 1; T.Hot.BLOCKED <- T;
        END;",
        "curves.'A.K'.points = [[0, 1], [2, 3]]
        alarms.'A.T.Hot' = { condition = 'under', limit = 1 }
        calendars.'A.D'.week = [{ days = 'Mon', from = '1:00', to = '2:00' }]
        calendars.'A.D'.periodic = [{ every = '1m', length = '5s' }, { every = '2d', length = '1h' }]
        calendars.'A.D'.dates = [{ from = '2026-01-01', to = '2026-01-02' }]
        channels.'A.X' = { safe = 1, maths = { function = 'sum', limit = 9, period = '1s' } }",
    ));
}
