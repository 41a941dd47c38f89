//! Serial pairs and Modbus programs that we did not write. `scripts/test` installs them.

use std::io::{BufRead, BufReader, Lines};
use std::net::TcpListener;
use std::process::{ChildStdout, Command, Stdio};

use crate::harness::{Folder, Outcome, Running, eventually};

pub struct Pymodbus {
    lines: Lines<BufReader<ChildStdout>>,
    _process: Running,
}

/// Two joined serial ports, `ours` and `theirs`, in `folder`.
pub fn serial_pair(folder: &Folder) -> Running {
    let ends = ["ours", "theirs"].map(|name| folder.path(name));
    ends.iter().for_each(|end| drop(std::fs::remove_file(end)));
    let socat = Command::new("socat")
        .args(ends.iter().map(|end| format!("pty,raw,echo=0,link={}", end.display())))
        .spawn();
    let socat = Running(socat.expect("socat is missing; run scripts/test"));
    eventually(|| ends.iter().all(|end| end.exists()).then_some(()));
    socat
}

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

pub fn mbpoll(folder: &Folder, arguments: &str) -> Outcome {
    Outcome::of(
        Command::new("mbpoll")
            .args(["-0", "-1", "-o", "3"])
            .args(arguments.split(' '))
            .current_dir(folder.path("")),
    )
}

impl Pymodbus {
    /// `port` is a serial port's path or a TCP port's number.
    pub fn start(port: impl AsRef<std::ffi::OsStr>) -> Self {
        let python = std::env::var("PLANTROOM_PYTHON")
            .expect("PLANTROOM_PYTHON must name a Python with pymodbus; run scripts/test");
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/peers/modbus_slave.py");
        let mut process = Running(
            Command::new(python)
                .arg(script)
                .arg(port)
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let mut peer = Self {
            lines: BufReader::new(process.0.stdout.take().unwrap()).lines(),
            _process: process,
        };
        assert_eq!(peer.next_line(), "ready");
        peer
    }

    /// After `ready`, each line is a write: unit, function code, address and values.
    pub fn next_line(&mut self) -> String {
        self.lines.next().expect("pymodbus has ended").unwrap()
    }
}
