//! Serial pairs and programs that we did not write. `scripts/test` installs them.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;

use crate::harness::{Agent, Folder, Outcome, Running};
use crate::waiting::wait_until;

/// A program that is spoken to in lines.
pub struct Peer {
    lines: Receiver<String>,
    process: Running,
}

/// Two joined serial ports, `ours` and `theirs`, in `folder`.
pub fn serial_pair(folder: &Folder) -> Running {
    let ends = [folder.path("ours"), folder.path("theirs")];
    let mut socat = Command::new("socat");
    for end in &ends {
        // An earlier pair in the same folder may have left its links.
        let _ = std::fs::remove_file(end);
        socat.arg(format!("pty,raw,echo=0,link={}", end.display()));
    }
    let socat = Running(socat.spawn().expect("socat is missing; run scripts/test"));
    wait_until(|| ends.iter().all(|end| end.exists()));
    socat
}

/// The end of a [`serial_pair`] that the agent does not have, for a test that speaks on it itself.
pub fn far_end(folder: &Folder) -> File {
    File::options().read(true).write(true).open(folder.path("theirs")).unwrap()
}

/// A port of the loopback that nothing listens on just now.
pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

/// Asks once, with addresses that count from 0 and a timeout of three seconds.
pub fn mbpoll(folder: &Folder, arguments: &str) -> Outcome {
    let mut mbpoll = Command::new("mbpoll");
    mbpoll.args(["-0", "-1", "-o", "3"]).args(arguments.split(' '));
    Outcome::of(mbpoll.current_dir(folder.path("")))
}

/// One of the scripts under `tests/peers`.
pub fn python(script: &str) -> Command {
    let interpreter = std::env::var("PLANTROOM_PYTHON")
        .expect("PLANTROOM_PYTHON must name a Python with the test peers; run scripts/test");
    let mut command = Command::new(interpreter);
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
    // The status is written after the body.
    let status = body.split_off(body.len() - 3);
    (status.parse().unwrap(), body)
}

/// `cert.pem` for 127.0.0.1, and `key.pem`.
pub fn make_certificate(folder: &Folder) {
    let arguments = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes \
        -keyout key.pem -out cert.pem -subj /CN=test \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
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
    wait_until(|| TcpStream::connect(("127.0.0.1", port)).is_ok());
    broker
}

impl Peer {
    pub fn of(command: &mut Command) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = Running(command.spawn().unwrap());
        let output = BufReader::new(process.0.stdout.take().unwrap());
        // A thread reads the lines, so that waiting for one can have a deadline.
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            for line in output.lines().map_while(Result::ok) {
                if sender.send(line).is_err() {
                    return;
                }
            }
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

    /// Gives the peer a line, and waits for no answer.
    pub fn tell(&mut self, line: &str) {
        writeln!(self.process.0.stdin.as_ref().unwrap(), "{line}").unwrap();
    }

    #[track_caller]
    pub fn ask(&mut self, line: &str) -> String {
        self.tell(line);
        self.next_line()
    }
}
