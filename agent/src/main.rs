//! The `plantroom` binary.

fn main() -> std::process::ExitCode {
    plantroom::run()
}
