//! SPL ASM on the command line and on a gateway: includes, breaks, texts and debug logs.

use crate::harness::*;
use crate::waiting::wait_until;

/// Counts once a second. Its log has room for a few lines, and its break is on line 14.
const TRACED: &str = "#INCLUDE <system.spi>
#STRING 1, \"Pump hall\"
#ACTION Started Action_SYS Action_SYS_RST
MOV CTC[0], 1
#END
#PARAM LogNumber 160
#PARAM LogSize 400
#DEBUG ON
#ACTION Beat Action_CTC 0
MOV CTC[0], 1
ADD CNT[0], CNT[0], 1
EQ CNT[0], 2
#DEBUG BREAK
MOV CNT[1], 5
#END
";

fn log_in(folder: &Folder, path: &str) -> String {
    std::fs::read_to_string(folder.path(path)).unwrap_or_default()
}

#[test]
fn an_include_of_any_name_and_case_is_found_with_or_without_a_project_file() {
    let main = "#INCLUDE <system.spi>\n#INCLUDE <Limits>\n\
        #ACTION Started Action_SYS Action_SYS_RST\nMOV CNT[0], Top\n#END\n";
    let folder = Folder::with(&[
        ("site/main.spl", main),
        ("site/limits", "#INCLUDE <lib\\base.inc>\n#CONST Top = Low + 2\n"),
        ("site/LIB/Base.INC", "#CONST Low = 40\n"),
        ("site/plantroom.toml", "format = 1\nprograms.Actions.source = 'main.spl'\n"),
    ]);
    for path in ["site", "site/main.spl"] {
        let rows = folder.run(&format!("sim {path} --for 1s --watch Actions.CNT[0]")).ok();
        assert_eq!(rows, "t,Actions.CNT[0]\n0,42\n");
    }
}

#[test]
fn a_break_ends_a_simulation_with_the_values_before_its_line() {
    let folder = Folder::with(&[("a.spl", TRACED)]);
    let stopped = folder.run("sim a.spl --for 9s --watch CNT[0],CNT[1] --last");
    assert!(stopped.stderr.contains("t=2 stopped by BREAK at a.spl:14"), "{}", stopped.stderr);
    assert!(!stopped.stderr.contains("→ 5"), "{}", stopped.stderr);
    assert_eq!(stopped.ok(), "t,CNT[0],CNT[1]\n2,2,0\n");
    let rows = folder.run("sim a.spl --for 9s --watch CNT[0],CNT[1] --last --no-break").ok();
    assert_eq!(rows, "t,CNT[0],CNT[1]\n8,8,5\n");
}

#[test]
fn a_debug_log_keeps_its_newest_whole_lines_within_its_size() {
    let folder = Folder::with(&[("a.spl", TRACED)]);
    for _ in 0..2 {
        folder.run("sim a.spl --for 60s --watch CNT[0] --no-break --debug-logs logs").ok();
        let log = log_in(&folder, "logs/Actions/spl00A0.log");
        assert!((200..=400).contains(&log.len()) && log.starts_with("2026-01-05 "), "{log}");
        assert!(log.contains("00:00:59 Beat: ADD CNT[0], CNT[0], 1 → 59\n"), "{log}");
    }
}

#[test]
fn a_gateway_runs_past_a_break_and_tells_when_it_cannot_write_a_debug_log() {
    let agent = Agent::start(Folder::with(&[("a.spl", TRACED)]));
    agent.folder.write("data/debug", "a file is in the folder's way");
    agent.run("push a.spl").ok();
    assert_eq!(agent.run("get STRING[1]").ok(), "STRING[1]=Pump hall\n");
    agent.await_value("CNT[1]", 5.0);
    wait_until(|| agent.run("status").stderr.contains("spl00A0.log cannot be written"));
    agent.folder.remove("data/debug");
    wait_until(|| log_in(&agent.folder, "data/debug/Actions/spl00A0.log").contains("log 160"));
    wait_until(|| !agent.run("status").stderr.contains("spl00A0.log"));
}
