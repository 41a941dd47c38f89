//! The release's packages, unpacked far from the checkout.

use std::os::unix::net::UnixDatagram;
use std::process::{Command, Stdio};

use crate::harness::*;

/// Runs a script in `folder`, with the checkout in `$ROOT` and the built binary in `$BINARY`.
fn shell(folder: &Folder, script: &str) -> String {
    let mut command = Command::new("sh");
    command.args(["-ec", script]).current_dir(folder.path(""));
    command.env("ROOT", concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    command.env("BINARY", env!("CARGO_BIN_EXE_plantroom"));
    Outcome::of(&mut command).ok()
}

#[test]
fn the_packages_hold_a_working_binary_its_unit_and_the_ide() {
    let folder = Folder::with(&[]);
    shell(&folder, r#"strip -o plantroom "$BINARY""#);
    shell(&folder, r#""$ROOT/scripts/package" "$PWD/plantroom" "$PWD/plantroom" "$PWD/out""#);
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
    shell(&folder, "tar -xf out/plantroom-[0-9]*.tar.gz");
    let tested = shell(
        &folder,
        "cd plantroom-*/; bin/plantroom test share/doc/plantroom/examples/pump-station",
    );
    assert!(tested.starts_with("ok"), "{tested}");
}

#[test]
fn systemd_hears_that_the_agent_is_ready_and_alive() {
    let folder = Folder::with(&[]);
    let socket = UnixDatagram::bind(folder.path("notify")).unwrap();
    socket.set_read_timeout(Some(std::time::Duration::from_secs(30))).unwrap();
    // The shell hands its own process id on to the agent, as systemd does.
    let script = r#"WATCHDOG_PID=$$ exec "$0" serve --listen 127.0.0.1:0 --data data"#;
    let mut command = Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_plantroom")]).current_dir(folder.path(""));
    command.env("NOTIFY_SOCKET", folder.path("notify")).env("WATCHDOG_USEC", "300000");
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let _agent = Running(command.spawn().unwrap());

    for expected in ["READY=1", "WATCHDOG=1", "WATCHDOG=1"] {
        let mut buffer = [0; 64];
        let length = socket.recv(&mut buffer).unwrap();
        assert_eq!(String::from_utf8_lossy(&buffer[..length]).trim(), expected);
    }
}
