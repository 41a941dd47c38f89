//! The WMPro HTTP interface, with curl as the tool.

use std::process::Command;

use serde_json::json;

use crate::harness::*;

const SCRIPT: &str = "DEFINE Hot AS ALARM[1] CONDITION <- CHANNEL[1] > 80; FILTER ON <- 1; END;
    DEFINE Slope AS CURVE[1] VALUEPAIRS <- (0, 0), (10, 5); END;
    ROUTINE R BEGIN CHANNEL[2] <- PARAMETER[1]; END;";
const MANIFEST: &str =
    "format = 1 # a comment\nprograms.W.source = 'w.gps'\n[parameters]\n'W.PARAMETER[1]'.max = 50";

/// An agent that runs the script, with a user for each role who is named after it.
fn wmpro_agent() -> Agent {
    let agent =
        Agent::start(Folder::with(&[("site/plantroom.toml", MANIFEST), ("site/w.gps", SCRIPT)]));
    agent.run("push site").ok();
    for role in ["viewer", "operator", "engineer"] {
        let saved = agent.socket().ask(
            json!({ "type": "save_user", "name": role, "role": role, "password": "correct horse" }),
        );
        assert_eq!(saved["type"], "done");
    }
    agent
}

/// The status and the body, whose bytes are taken as Latin-1. An empty `user` sends no password.
fn call(agent: &Agent, user: &str, path: &str, more: &[&str]) -> String {
    let mut curl = Command::new("curl");
    curl.args(["--silent", "--globoff", "--noproxy", "*", "--write-out", "%{stderr}%{http_code} "])
        .args(more)
        .arg(format!("http://{}/{path}", agent.address));
    if !user.is_empty() {
        curl.arg(format!("-u{user}:correct horse"));
    }
    let output = curl.output().unwrap();
    output.stderr.into_iter().chain(output.stdout).map(char::from).collect()
}

#[test]
fn each_role_reaches_what_it_may() {
    let agent = wmpro_agent();
    for (path, statuses) in [
        ("getpar.ssi?pararg=p902x1y0z0", ["401", "401", "200", "200", "200"]),
        ("getpart.ssi?pararg=p902x1y0z0", ["401", "401", "200", "200", "200"]),
        ("getparx.ssi?pararg=p902x0y0z0", ["401", "401", "200", "200", "200"]),
        ("backup.par", ["401", "401", "200", "200", "200"]),
        ("putpar.cgi?p902x1y0z0=5", ["401", "401", "403", "200", "200"]),
        ("putpar.cgi?p900x1y0z0=Set", ["401", "401", "403", "403", "200"]),
        ("api/status", ["401"; 5]),
    ] {
        // The stranger's name changes, so that the limit on guessing does not answer instead.
        let stranger = format!("nobody{}", path.len());
        let users = ["", &stranger, "viewer", "operator", "engineer"];
        for (user, status) in users.into_iter().zip(statuses) {
            assert_eq!(&call(&agent, user, path, &[])[..3], status, "{path} as `{user}`");
        }
    }
    assert_eq!(
        call(&agent, "", "getpart.ssi?pararg=p902x1y0z0", &["--oauth2-bearer", &agent.token]),
        "200 5\u{4}"
    );
    agent.run("user remove viewer").ok();
    assert_eq!(call(&agent, "viewer", "backup.par", &[]), "401 Sign in.\n");
}

#[test]
fn flags_keep_a_value_from_the_roles_below_their_level() {
    let agent = wmpro_agent();
    let guarded = "DEFINE Gain AS PARAMETER[2] FLAGS READ OPERATOR WRITE CONFIG; END;";
    agent.folder.write("site/w.gps", format!("{guarded} {SCRIPT}"));
    agent.run("push site").ok();
    let run_as = |role: &str, line: &str| {
        let token = agent.run(&format!("token create {role}s --role {role}")).ok();
        Outcome::of(agent.command(line).env("PLANTROOM_TOKEN", token.trim()))
    };
    run_as("viewer", "get W.Gain").fails(1, "it takes an operator to read `W.PARAMETER[2]`");
    run_as("operator", "set W.Gain=2").fails(1, "it takes an engineer to change `W.PARAMETER[2]`");
    assert_eq!(agent.get("W.Gain"), 0.0);
    run_as("engineer", "set W.Gain=3").ok();
    assert_eq!(agent.get("W.Gain"), 3.0);
}

#[test]
fn another_sites_page_cannot_write() {
    let agent = wmpro_agent();
    let own = format!("Referer: http://{}/page", agent.address);
    for (header, status) in [
        ("Sec-Fetch-Site: cross-site", "403"),
        ("Sec-Fetch-Site: same-site", "403"),
        ("Referer: http://other.example/", "403"),
        ("Origin: null", "403"),
        ("User-Agent: Mozilla/5.0", "403"),
        (&own, "200"),
        ("Sec-Fetch-Site: none", "200"),
    ] {
        let answer = call(&agent, "operator", "putpar.cgi?p902x1y0z0=9", &["--header", header]);
        assert_eq!(&answer[..3], status, "{header}");
        assert_eq!(agent.get("W.PARAMETER[1]") == 9.0, status == "200");
    }
}

#[test]
fn writes_reach_the_one_bank_and_a_backup_puts_them_back() {
    let agent = wmpro_agent();
    let backup = call(&agent, "viewer", "backup.par", &[]);
    let writes = "putpar.cgi?p501x1y0z0=V%E4rme+1&p1105x1y0z0=60&p1306x1y0z2=7&p902x1y0z0=21.5";
    assert_eq!(call(&agent, "engineer", writes, &[]), "200 PUTPAR OK");
    for (write, reason) in [
        ("p902x1y0z0=51", "outside the range"),
        ("p5x0y0z1=CLEARPRG", "nothing is erased"),
        ("p501x1y0z0=a,b", "cannot hold"),
        ("p503x1y0z0=0", "other than 0"),
        ("p513x1y0z0=1", "only the backup flag"),
        ("p505x1y0z0=1", "cannot be written"),
    ] {
        let answer = call(&agent, "engineer", &format!("putpar.cgi?{write}"), &[]);
        assert!(answer.starts_with("400 PUTPAR") && answer.contains(reason), "{answer}");
    }
    let agent = agent.restart("KILL");
    let reads = "getparx.ssi?pararg=p501x1y0z0;p1105x1y0z0;p1108x1y0z0;p1306x1y0z2;p902x1y0z0";
    let read = || call(&agent, "viewer", reads, &[]);
    assert_eq!(read(), "200 Värme 1,60,1,7,21.5");
    agent.run("set W.CHANNEL[1]=70").ok();
    agent.await_value("W.Hot", 1.0);
    assert_eq!(call(&agent, "operator", "putpar.cgi?p5x0y0z1=ACKALARMABC", &[]), "200 PUTPAR OK");
    assert!(agent.run("events").ok().contains("acknowledged by ABC (operator)"));
    assert_eq!(
        call(&agent, "engineer", "putpar.par", &["--data-binary", &backup[4..]]),
        "200 PUTPAR OK"
    );
    assert_eq!(read(), "200 Channel 1,80,1,5,0");
}

#[test]
fn a_file_with_wrong_lines_is_applied_in_part_and_an_hour_meters_hours_outlast_a_kill() {
    let agent = wmpro_agent();
    let file = "RWE p902x0y0z0=7;1;1\r\nRWE p216x0y0z0=secret\r\nRWE p509x5y0z0=5\r\n";
    let answer = call(&agent, "engineer", "putpar.par", &["--data-binary", file]);
    assert!(answer.starts_with("200 PUTPAR applied 2 of the lines"), "{answer}");
    assert!(
        answer.contains("line 1, p902x0y0z0 for x2-3: the object is not in use\r\nline 2, p216"),
        "{answer}"
    );
    assert!(!answer.contains("secret"));
    assert!(call(&agent, "engineer", "putpar.par", &["--data-binary", "junk"]).starts_with("400 "));
    assert_eq!(call(&agent, "operator", "putpar.cgi?p512x5y0z0=340", &[]), "200 PUTPAR OK");
    let agent = agent.restart("KILL");
    assert_eq!(
        call(&agent, "viewer", "getparx.ssi?pararg=p902x1y0z0;p512x5y0z0", &[]),
        "200 7,340"
    );
}

#[test]
fn a_backup_is_imported_with_the_scripts_beside_it() {
    let folder = Folder::with(&[("old/userscript.gps", SCRIPT)]);
    folder.write("old/backup.par", b"RWE p900x1y0z0=B\xf6rv\xe4rde\r\nRWE p902x0y0z0=21;1\r\n");
    folder.run("import-wmpro old/backup.par -o new --timezone Europe/Stockholm").ok();
    assert!(String::from_utf8(folder.read("new/plantroom.toml")).unwrap().contains("Börvärde"));
    assert!(folder.run("sim new --for 1s --watch WMPro.CHANNEL[2]").ok().ends_with("0,21\n"));
    folder
        .run("import-wmpro old/backup.par -o other --timezone Mars")
        .fails(1, "no time zone `Mars`");
    folder.write("old/backup.par", "RWE p902x1y0z0=3\njunk\n");
    folder.run("import-wmpro old/backup.par -o other").fails(1, "old/backup.par:2: left out");
}
