//! Serial pairs and programs that we did not write. `scripts/test` installs them.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;

use crate::harness::{Agent, Folder, Outcome, Running, eventually};

/// A program that is spoken to in lines.
pub struct Peer {
    lines: Receiver<String>,
    process: Running,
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

/// One of the scripts under `tests/peers`.
pub fn python(script: &str) -> Command {
    let mut command = Command::new(
        std::env::var("PLANTROOM_PYTHON")
            .expect("PLANTROOM_PYTHON must name a Python with the test peers; run scripts/test"),
    );
    command.arg(format!("{}/../tests/peers/{script}.py", env!("CARGO_MANIFEST_DIR")));
    command
}

/// Returns the status and the body. `request` is a method and a path.
pub fn curl(agent: &Agent, request: &str, arguments: &[&str]) -> (u16, String) {
    let (method, path) = request.split_once(' ').unwrap();
    let mut curl = Command::new("curl");
    curl.args(["-s", "--noproxy", "*", "--path-as-is", "-w", "%{http_code}", "-X", method])
        .args(arguments);
    let mut body = Outcome::of(curl.arg(format!("http://{}{path}", agent.address))).ok();
    (body.split_off(body.len() - 3).parse().unwrap(), body)
}

/// `cert.pem` for 127.0.0.1, and `key.pem`.
pub fn make_certificate(folder: &Folder) {
    let arguments = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    Outcome::of(Command::new("openssl").args(arguments.split(' ')).current_dir(folder.path("")))
        .ok();
}

/// `settings` follow the listener's line. It stays the user who starts it, so that it can read the folder.
pub fn mosquitto(folder: &Folder, port: u16, settings: &str) -> Running {
    folder.write("mosquitto.conf", format!("user root\nlistener {port} 127.0.0.1\n{settings}\n"));
    let broker = Command::new("mosquitto")
        .args(["-c", "mosquitto.conf"])
        .current_dir(folder.path(""))
        .stderr(Stdio::null())
        .spawn();
    let broker = Running(broker.expect("mosquitto is missing; run scripts/test"));
    eventually(|| TcpStream::connect(("127.0.0.1", port)).ok());
    broker
}

impl Peer {
    pub fn of(command: &mut Command) -> Self {
        let mut process = Running(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let ((sender, lines), output) =
            (channel(), BufReader::new(process.0.stdout.take().unwrap()));
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { lines, process }
    }

    /// Starts a script, and waits for its `ready`.
    pub fn start(script: &str, arguments: &[&dyn AsRef<OsStr>]) -> Self {
        let mut peer = Self::of(python(script).args(arguments));
        assert_eq!(peer.next_line(), "ready");
        peer
    }

    /// The deadline only ends a test that would hang.
    #[track_caller]
    pub fn next_line(&mut self) -> String {
        self.lines.recv_timeout(Duration::from_secs(90)).expect("the peer says nothing")
    }

    #[track_caller]
    pub fn next_json(&mut self) -> Value {
        serde_json::from_str(&self.next_line()).unwrap()
    }

    pub fn tell(&mut self, line: &str) {
        writeln!(self.process.0.stdin.as_ref().unwrap(), "{line}").unwrap();
    }

    #[track_caller]
    pub fn ask(&mut self, line: &str) -> String {
        self.tell(line);
        self.next_line()
    }
}
