//! A scratch folder to run the binary in, and an agent to run it against.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;
use tungstenite::stream::MaybeTlsStream;
use tungstenite::{ClientRequestBuilder, Message, WebSocket};

/// An app that counts its ticks, and adds `Step * Gain` to `Sum` at each.
pub const COUNTER: &str = "APPLICATION Count INPUTS Step; OUTPUTS Ticks; Sum; PARAMETERS Gain;
ROUTINE Main BEGIN Ticks <- Ticks + 1; Sum <- Sum + Step * Gain; END; END APPLICATION;\n";

/// Its comment shows whether the file comes back from an agent as it was written.
pub const COUNTER_PROJECT: &str = "format = 1 # a comment
[programs.Count]
source = \"src/count.upg\"
[parameters.\"Count.Gain\"]
value = 2
min = 0
max = 10
[channels.\"Count.Sum\"]
persistent = true
manual_override = true
";

/// A temporary folder, which is the working folder of the commands that are run in it.
pub struct Folder(TempDir);

/// How a command ended, and what it printed.
#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A process that ends with the test.
pub struct Running(pub Child);

/// `plantroom serve` on a free port of the loopback, with its data in `data` of its folder.
pub struct Agent {
    pub folder: Folder,
    pub address: String,
    pub token: String,
    /// What it printed as it started.
    pub greeting: String,
    pub process: Running,
    /// For a restart.
    arguments: String,
}

/// A WebSocket to an agent, as the IDE has.
pub struct Socket(WebSocket<MaybeTlsStream<TcpStream>>);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    /// The counter, as the project `site`.
    pub fn with_counter() -> Self {
        Self::with(&[("site/plantroom.toml", COUNTER_PROJECT), ("site/src/count.upg", COUNTER)])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn remove(&self, name: &str) {
        std::fs::remove_file(self.path(name)).unwrap();
    }

    /// `plantroom` with the arguments in `line`. It does not inherit the developer's agent or token.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_plantroom"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.env_remove("PLANTROOM_TOKEN").env_remove("PLANTROOM_AGENT");
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command(line))
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code().unwrap(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// Asserts success, and returns stdout.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.stdout
    }

    /// Asserts a failure with `message` on stderr, and nothing on stdout.
    #[track_caller]
    pub fn fails(self, status: i32, message: &str) {
        assert_eq!(self.status, status, "{self:?}");
        assert!(self.stderr.contains(message), "{self:?}");
        assert!(self.stdout.is_empty(), "{self:?}");
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Agent {
    pub fn start(folder: Folder) -> Self {
        Self::start_with(folder, "")
    }

    /// Returns once the agent has said where it listens.
    pub fn start_with(folder: Folder, arguments: &str) -> Self {
        let mut command =
            folder.command(&format!("serve --listen 127.0.0.1:0 --data data {arguments}"));
        let agent = Self::launch(folder, command.stderr(Stdio::null()));
        Self { arguments: arguments.to_owned(), ..agent }
    }

    /// For a test that makes the `serve` command itself.
    pub fn launch(folder: Folder, command: &mut Command) -> Self {
        let mut process = Running(command.stdout(Stdio::piped()).spawn().unwrap());
        let lines = BufReader::new(process.0.stdout.take().unwrap()).lines().take(2);
        let greeting = lines.map(Result::unwrap).collect::<Vec<_>>().join("\n");
        let address = greeting.split('/').nth(2).expect("the agent did not start").to_owned();
        let token = String::from_utf8(folder.read("data/admin.token")).unwrap().trim().to_owned();
        Self { folder, address, token, greeting, process, arguments: String::new() }
    }

    pub fn with_counter() -> Self {
        let agent = Self::start(Folder::with_counter());
        agent.run("push site").ok();
        agent
    }

    /// Ends the agent with a signal, like `KILL`, and starts another on its data.
    pub fn restart(self, signal: &str) -> Self {
        self.restart_after(signal, |_| {})
    }

    /// The same, with something done to its files while it is down.
    pub fn restart_after(mut self, signal: &str, meanwhile: impl FnOnce(&Folder)) -> Self {
        self.signal(signal);
        self.process.0.wait().unwrap();
        meanwhile(&self.folder);
        Self::start_with(self.folder, &self.arguments)
    }

    pub fn signal(&self, signal: &str) {
        let script = format!("kill -{signal} {}", self.process.0.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    /// A command that talks to this agent as its administrator.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.folder.command(&format!("{line} --agent http://{}", self.address));
        command.env("PLANTROOM_TOKEN", &self.token);
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command(line))
    }

    pub fn get(&self, name: &str) -> f64 {
        let line = self.run(&format!("get {name}")).ok();
        line.trim().strip_prefix(&format!("{name}=")).unwrap().parse().unwrap()
    }

    #[track_caller]
    pub fn await_value(&self, name: &str, value: f64) {
        self.await_match(name, |found| found == value);
    }

    /// Returns the first value that is read and passes.
    #[track_caller]
    pub fn await_match(&self, name: &str, passes: impl Fn(f64) -> bool) -> f64 {
        eventually(|| {
            let value = self.get(name);
            if passes(value) { Some(value) } else { None }
        })
    }

    /// Runs a command with a line on its stdin.
    pub fn run_with(&self, line: &str, input: &str) -> Outcome {
        self.folder.write("input", input);
        let stdin = std::fs::File::open(self.folder.path("input")).unwrap();
        Outcome::of(self.command(line).stdin(stdin))
    }

    /// Opens the WebSocket, or returns the HTTP status that refused it.
    pub fn connect(&self, headers: &[(&str, &str)]) -> Result<Socket, u16> {
        let url = format!("ws://{}/api/ws", self.address).parse().unwrap();
        let mut request = ClientRequestBuilder::new(url);
        for &(name, value) in headers {
            request = request.with_header(name, value);
        }
        match tungstenite::connect(request) {
            Ok((socket, _)) => Ok(Socket(socket)),
            Err(tungstenite::Error::Http(response)) => Err(response.status().as_u16()),
            Err(error) => panic!("{error}"),
        }
    }

    pub fn socket(&self) -> Socket {
        self.socket_with(&self.token).unwrap()
    }

    pub fn socket_with(&self, token: &str) -> Result<Socket, u16> {
        self.connect(&[("Authorization", &format!("Bearer {token}"))])
    }
}

impl Socket {
    /// The next notice of one of these types.
    pub fn next(&mut self, types: &[&str]) -> Value {
        eventually(|| {
            let notice = self.read().expect("the connection was closed");
            let is_wanted = types.contains(&notice["type"].as_str().unwrap());
            if is_wanted { Some(notice) } else { None }
        })
    }

    pub fn ask(&mut self, request: impl ToString) -> Value {
        self.try_ask(request).expect("the connection was closed")
    }

    /// None where the connection ends before the answer.
    pub fn try_ask(&mut self, request: impl ToString) -> Option<Value> {
        self.0.send(Message::text(request.to_string())).ok()?;
        loop {
            let notice = self.read()?;
            if notice["type"] == "done" || notice["type"] == "refused" {
                return Some(notice);
            }
        }
    }

    /// None once the connection has ended.
    pub fn read(&mut self) -> Option<Value> {
        let message = self.0.read().ok()?;
        serde_json::from_str(message.to_text().ok()?).ok()
    }
}

/// The counter with a bus called `line`. `bus` has that bus's settings, and `rest` ends the project file.
pub fn site(bus: &str, rest: &str) -> Folder {
    let manifest = format!("{COUNTER_PROJECT}\n[buses.line]\n{bus}\n{rest}");
    Folder::with(&[("site/plantroom.toml", &manifest), ("site/src/count.upg", COUNTER)])
}

/// An agent that runs a [`site`], with its bus on `port`.
pub fn pushed(folder: Folder, port: &str) -> Agent {
    let agent = Agent::start_with(folder, &format!("--bus line={port}"));
    agent.run("push site").ok();
    agent
}

/// The folder of each example project.
pub fn examples() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap();
    let examples: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(!examples.is_empty());
    examples
}

/// Polls until `attempt` gives something. The deadline only ends a test that would hang.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(30);
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(10));
    }
}
