//! Images: what is refused, and that nothing accepted can harm the runtime.

use plantroom_core::app::App;
use plantroom_core::image::{self, Image, ImageError};
use plantroom_core::project::Project;
use plantroom_core::vm::Flaw;
use plantroom_testbench::bench::{HEATING, image, project};
use plantroom_testbench::damage::run_every_mutant;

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
