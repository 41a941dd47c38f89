//! BACnet's broadcasts, between two network namespaces that each test makes for itself.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::bacnet_device::plant;
use crate::harness::*;
use crate::peers::*;
use crate::waiting::*;

/// A namespace lasts for as long as this process in it.
struct Host(Running);

/// The gateway is 10.1.0.2, with no default route. The other host is 10.1.0.1, and has the subnet 10.2.0.0/24 too.
struct Building {
    agent: Agent,
    gateway: Host,
    others: Host,
}

impl Host {
    /// `unshare` is that command with its options.
    fn made_by(mut unshare: Command) -> Self {
        unshare.args(["sh", "-c", "ip link set lo up && echo up && exec cat"]);
        let mut process =
            Running(unshare.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        let said = std::io::Read::read(process.0.stdout.as_mut().unwrap(), &mut [0; 3]).unwrap();
        assert_ne!(said, 0, "no network namespace could be made");
        Self(process)
    }

    fn inside(&self, command: &Command) -> Command {
        let mut entered = Command::new("nsenter");
        entered.args([
            "--target",
            &self.0.0.id().to_string(),
            "--user",
            "--net",
            "--preserve-credentials",
        ]);
        entered.arg(command.get_program()).args(command.get_args());
        entered.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        if let Some(folder) = command.get_current_dir() {
            entered.current_dir(folder);
        }
        entered
    }

    fn ip(&self, lines: &[&str]) {
        for line in lines {
            Outcome::of(&mut self.inside(Command::new("ip").args(line.split(' ')))).ok();
        }
    }
}

impl Building {
    /// The gateway's bus is opened before its interface has an address, as it may be when a gateway boots.
    fn with(connection: &str) -> Self {
        let mut unshare = Command::new("unshare");
        unshare.args(["--map-root-user", "--net"]);
        let gateway = Host::made_by(unshare);
        let others = Host::made_by(gateway.inside(Command::new("unshare").arg("--net")));
        let folder = plant();
        let mut serve = gateway.inside(&folder.command("serve --listen 127.0.0.1:0 --data data"));
        let building =
            Self { agent: Agent::launch(folder, serve.stderr(Stdio::null())), gateway, others };
        building.run("push site");
        building.run(&format!("connection set bus:line port=0.0.0.0:47808 {connection}"));
        building.gateway.ip(&[
            &format!("link add lan type veth peer name lan netns {}", building.others.0.0.id()),
            "address add 10.1.0.2/24 dev lan",
            "link set lan up",
            "route add 10.2.0.0/24 via 10.1.0.1",
        ]);
        building.others.ip(&[
            "address add 10.1.0.1/24 dev lan",
            "link set lan up",
            "link add far type veth peer name end",
            "address add 10.2.0.1/24 dev far",
            "link set far up",
            "link set end up",
        ]);
        building
    }

    fn run(&self, line: &str) -> String {
        Outcome::of(&mut self.gateway.inside(&self.agent.command(line))).ok()
    }

    /// Lets the test itself connect to the agent, by way of a socket in the agent's folder.
    fn open_to_the_test(&mut self) -> [Running; 2] {
        let socket = self.agent.folder.path("tunnel");
        let port = free_port();
        let mut inner = Command::new("socat");
        inner.arg(format!("UNIX-LISTEN:{},fork", socket.display()));
        inner.arg(format!("TCP:{}", self.agent.address));
        let mut outer = Command::new("socat");
        outer.arg(format!("TCP-LISTEN:{port},bind=127.0.0.1,fork"));
        outer.arg(format!("UNIX-CONNECT:{}", socket.display()));
        let ends =
            [self.gateway.inside(&inner), outer].map(|mut end| Running(end.spawn().unwrap()));
        self.agent.address = format!("127.0.0.1:{port}");
        wait_until(|| socket.exists() && self.agent.run("status").status == 0);
        ends
    }

    fn workstation(&self, options: &str) -> Peer {
        let mut script = python("bacnet_workstation");
        script.arg("10.1.0.2").args(options.split(' '));
        let mut peer = Peer::of(&mut self.others.inside(&script));
        assert_eq!(peer.next_line(), "ready");
        peer
    }
}

#[test]
fn with_default_settings_a_broadcast_on_the_subnet_finds_the_gateway() {
    let building = Building::with("");
    let mut workstation = building.workstation("--address 10.1.0.1/24");
    wait_until(|| workstation.ask("find 7") == "[device,7]");
    // The gateway's own broadcast must arrive too, for it to find this recipient.
    assert_eq!(workstation.ask("recipient add 1 1 device confirmed"), "done");
    building.run("set Plant.Smoke=1");
    assert!(workstation.ask("next-event").contains("Smoke in the duct"));
}

#[test]
fn as_a_bbmd_the_gateway_carries_broadcasts_for_a_foreign_device_and_another_bbmd() {
    let building = Building::with("bbmd_table=10.1.0.2,10.2.0.1");
    let mut neighbour = building.workstation("--address 10.1.0.1/24 --instance 900");
    wait_until(|| neighbour.ask("find 7") == "[device,7]");
    let mut foreign = building
        .workstation("--address 10.2.0.1/32:47809 --instance 901 --foreign 10.1.0.2 --ttl 60");
    wait_until(|| foreign.ask("find 900") == "[device,900]");
    let mut bbmd =
        building.workstation("--address 10.2.0.1/24 --instance 902 --bbmd 10.2.0.1 10.1.0.2");
    wait_until(|| bbmd.ask("find 900") == "[device,900]");
}

#[test]
fn as_a_foreign_device_the_gateway_is_found_from_another_subnet() {
    let building = Building::with("bbmd=10.2.0.1");
    let mut bbmd = building.workstation("--address 10.2.0.1/24 --bbmd 10.2.0.1");
    wait_until(|| bbmd.ask("find 7") == "[device,7]");
    wait_until(|| building.run("events").contains("the BBMD has registered the gateway"));
}

#[test]
fn a_device_behind_a_router_is_discovered_and_is_reached_by_its_instance_or_its_place() {
    let mut building = Building::with("");
    let mut field = python("bacnet_field");
    let mut field =
        Peer::of(&mut building.others.inside(field.args(["10.1.0.1/24", "900", "routed"])));
    assert_eq!(field.next_line(), "ready");
    let devices = "[devices]
        ByInstance = { bus = 'line', address = 900, retry = '1s', points.Room = 'analog-input 7' }
        [devices.ByPlace]
        bus = 'line'
        address = '5:12'
        retry = '1s'
        points.Setpoint = { key = 'analog-value 2', access = 'write' }
        [wires]
        'ByPlace.Setpoint' = 'Count.Gain'";
    let site = site("kind = 'bacnet-ip'", devices);
    building.run(&format!("push {}", site.path("site").display()));
    wait_until(|| building.run("get ByInstance.Room") == "ByInstance.Room=7\n");
    wait_until(|| field.ask("commands analog-value,2") == "[(16, 2)]");

    let _tunnel = building.open_to_the_test();
    let found = building.agent.socket().ask(json!({ "type": "discover", "bus": "line" }));
    let devices = found["devices"].as_array().unwrap().iter();
    let told: Vec<_> =
        devices.map(|one| json!([one["address"], one["place"], one["name"]])).collect();
    assert_eq!(json!(told), json!([["1", "10.1.0.1", "Router"], ["900", "5:12", "Air handler"]]));
}
