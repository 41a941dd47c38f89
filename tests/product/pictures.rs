//! Pictures and their graphics, from a folder to a gateway and back.

use crate::harness::*;

const PICTURE: &str = "format = 1\n[symbols]\n\
    Plan = { kind = 'image', at = [240, 200], file = 'plans/floor.png' }\n\
    Ticks = { kind = 'meter', at = [40, 40], value = 'Count.Ticks' }\n";
/// With bytes that a text decoder would change or refuse.
const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xfe";

#[test]
fn a_picture_and_its_graphic_outlast_a_kill_and_a_restore_and_come_back_by_pull() {
    let agent = Agent::with_counter();
    agent.folder.write("site/plant.picture", PICTURE);
    agent.folder.write("site/plans/floor.png", PNG);
    agent.folder.write("site/unnamed.jpg", vec![0; 2_000_000]);
    agent.run("push site").ok();
    agent.run("backup saved.json").ok();
    agent.run("rollback").ok();
    agent.run("restore saved.json").ok();

    let agent = agent.restart("KILL");
    agent.run("pull back").ok();
    assert_eq!(agent.folder.read("back/plans/floor.png"), PNG);
    assert_eq!(agent.folder.read("back/plant.picture"), PICTURE.as_bytes());
    assert!(!agent.folder.path("back/unnamed.jpg").exists());
    // It finds nothing that differs.
    agent.run("pull back").ok();
}

#[test]
fn a_graphic_that_is_too_large_is_refused_by_name() {
    let folder = Folder::with_counter();
    folder.write("site/plant.picture", PICTURE);
    folder.write("site/plans/floor.png", [PNG, &vec![0; 1_000_000]].concat());
    folder
        .run("check site")
        .fails(1, "`plans/floor.png` is too large: an image may have at most 1 MB");
}

#[test]
fn every_example_has_a_picture() {
    for example in examples() {
        assert!(example.join("plant.picture").is_file(), "{}", example.display());
    }
}
