//! A folder of task files with no project file, on the command line and on a gateway.

use crate::harness::*;

/// Switches `relay` on while register 150 of the file's own unit is not 0.
fn follower(relay: u8) -> String {
    format!(
        "!META\n* UPDATE 1\n!PARAMS\n0 * UINT16 H 150\n!VARS\n0 PARAMVAL P0\n!CONDS\n0 VARNEVAL V0 0\n\
            !ACTS\n0 RELAYON 1 {relay}\n!REACTS\n* C0 ACT A0\n"
    )
}

fn card(tasks: &str) -> Folder {
    Folder::with(&[
        (&format!("{tasks}/own"), &follower(1)),
        (&format!("{tasks}/5/remote.spl"), &follower(2)),
        (&format!("{tasks}/wrong.txt"), "!VARS\n0 NONSENSE\n"),
        (&format!("{tasks}/Thumbs.db"), "\0\0\u{1}\0\0\0\0\u{2}\0"),
    ])
}

#[test]
fn a_folder_of_task_files_runs_by_its_own_name_or_by_its_cards() {
    for (tasks, path) in [("TASKS", "TASKS"), ("card/Tasks", "card"), ("old site", "old site")] {
        let folder = card(tasks);
        let mut command =
            folder.command("sim --for 2s --set U5.H150=1 --watch RELAY_1,RELAY_2 --last");
        let outcome = Outcome::of(command.arg(path));
        assert!(outcome.stderr.contains(&format!("{tasks}/wrong.txt:2:3")), "{}", outcome.stderr);
        assert!(outcome.stderr.contains("Thumbs.db"), "{}", outcome.stderr);
        assert_eq!(outcome.ok(), "t,RELAY_1,RELAY_2\n1,0,1\n");
    }
}

#[test]
fn a_folder_with_no_program_is_refused() {
    let folder = Folder::with(&[("notes/a.txt", "Buy a valve."), ("TASKS/.hidden", "")]);
    folder.run("check notes").fails(1, "has no plantroom.toml");
    folder.run("check TASKS").fails(1, "has no task file");
}

#[test]
fn a_folder_of_task_files_is_pushed_and_pulled_as_it_is() {
    let agent = Agent::start(card("TASKS"));
    agent.run("push TASKS").ok();
    agent.run("set H150=1").ok();
    let agent = agent.restart("TERM");
    agent.await_value("RELAY_1", 1.0);
    agent.run("pull copy").ok();
    assert_eq!(agent.folder.read("copy/5/remote.spl"), follower(2).as_bytes());
    agent.run("push copy").ok();
}
