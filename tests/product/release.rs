//! The release's packages, unpacked far from the checkout.

use std::os::unix::net::UnixDatagram;
use std::process::{Command, Stdio};

use crate::harness::*;

fn shell(folder: &Folder, script: &str) -> String {
    Outcome::of(
        Command::new("sh")
            .args(["-ec", script])
            .env("ROOT", concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
            .current_dir(folder.path("")),
    )
    .ok()
}

#[test]
fn the_packages_hold_a_working_binary_its_unit_and_the_ide() {
    let folder = Folder::with(&[]);
    shell(
        &folder,
        &format!(
            "strip -o plantroom {}; \"$ROOT/scripts/package\" \"$PWD/plantroom\" \"$PWD/plantroom\" \"$PWD/out\"",
            env!("CARGO_BIN_EXE_plantroom")
        ),
    );
    let listed = shell(&folder, "dpkg-deb --contents out/*.deb; tar -tf out/plantroom-ide-*");
    for name in [
        "usr/bin/plantroom",
        "system/plantroom.service",
        "completions/plantroom",
        "_plantroom",
        "plantroom.fish",
        "etc/default/plantroom",
        "/index.html",
    ] {
        assert!(listed.contains(name), "{name}");
    }
    let tested = shell(
        &folder,
        "tar -xf out/plantroom-[0-9]*.tar.gz; cd plantroom-*/; bin/plantroom test share/doc/plantroom/examples/pump-station",
    );
    assert!(tested.starts_with("ok"), "{tested}");
}

#[test]
fn systemd_hears_that_the_agent_is_ready_and_alive() {
    let folder = Folder::with(&[]);
    let socket = UnixDatagram::bind(folder.path("notify")).unwrap();
    socket.set_read_timeout(Some(std::time::Duration::from_secs(30))).unwrap();
    // The shell hands its own process id on to the agent, as systemd does.
    let mut command = Command::new("sh");
    command
        .args([
            "-c",
            "WATCHDOG_PID=$$ exec \"$0\" serve --listen 127.0.0.1:0 --data data",
            env!("CARGO_BIN_EXE_plantroom"),
        ])
        .current_dir(folder.path(""));
    let _agent = Running(
        command
            .env("NOTIFY_SOCKET", folder.path("notify"))
            .env("WATCHDOG_USEC", "300000")
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    let next = |_| {
        let mut buffer = [0; 64];
        let length = socket.recv(&mut buffer).unwrap();
        String::from_utf8_lossy(&buffer[..length]).trim().to_owned()
    };
    assert_eq!([(); 3].map(next), ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]);
}
