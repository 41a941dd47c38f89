//! The pattern for a new language: a whole front end, and what the compiler then does with it.
//!
//! Each line of the language is like `Supply = Demand + 2`. The name on the left is an output. Any other name is an
//! input, unless a line above has set it.
//!
//! A real language is a crate under `core/languages/`, and has its line in `src/language.rs`.

use std::collections::BTreeMap;
use std::sync::Arc;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, LanguageName, Position, Project, Span, has_extension};
use plantroom_base::time::{Micros, WallTime};
use plantroom_compiler::{FrontEnds, Models};
use plantroom_frontend::ir::{Builder, Script, Term, qualify};
use plantroom_frontend::{Compiled, FrontEnd, Lowering, Output, ProgramSource};
use plantroom_model::app::{Role, VerifiedApp};
use plantroom_model::manifest::Manifest;
use plantroom_runtime::Runtime;

struct Sums;

impl FrontEnd for Sums {
    fn name(&self) -> LanguageName {
        "sums"
    }

    fn owns_path(&self, path: &str) -> bool {
        has_extension(path, &["sums"])
    }

    fn begin<'a>(&self, _project: &'a Project, _manifest: &Manifest) -> Box<dyn Lowering + 'a> {
        // Its programs share nothing, so there is nothing to remember from one to the next.
        Box::new(Self)
    }

    fn comment_mark(&self) -> &'static str {
        "#"
    }
}

impl Lowering for Sums {
    fn program(&mut self, source: &ProgramSource, builder: &mut Builder) -> Option<Compiled> {
        let statements = parse(source.file, builder);
        let main = builder.function();
        let mut script = Script::new(builder);
        let mut channels = BTreeMap::new();
        for statement in statements {
            // The debugger finds an instruction's line by this.
            script.body.span = statement.span;
            // Declaring a channel is all it takes for wires, settings and live values to reach it.
            let mut channel = |name, role| {
                let full_name = qualify(source.path(), name);
                *channels.entry(name).or_insert_with(|| script.builder.channel(full_name, role))
            };
            let input = channel(statement.input, Role::Input);
            let output = channel(statement.output, Role::Output);
            let sum = Term::from(script.builder.latch(input)) + statement.number;
            script.put(output, sum);
        }
        script.finish(main);
        Some(Compiled {
            name: "Sums".to_owned(),
            main,
            period: Micros::SECOND,
            has_alarms_last: false,
        })
    }
}

/// `output = input + number`.
struct Statement<'a> {
    output: &'a str,
    input: &'a str,
    number: f64,
    span: Span,
}

/// Parsing never fails: a wrong line is reported, and the rest are still read.
fn parse<'a>(file: File<'a>, builder: &mut Builder) -> Vec<Statement<'a>> {
    let mut statements = Vec::new();
    let mut start = 0;
    for line in file.text.split_inclusive('\n') {
        let code = line.split('#').next().unwrap_or_default().trim_end();
        let span = Span::new(file.id, start..start + code.len());
        start += line.len();
        match code.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [output, "=", input, "+", digits] if let Ok(number) = digits.parse::<i32>() => {
                statements.push(Statement { output, input, number: number.into(), span });
            }
            _ => {
                let wrong = Diagnostic::new(Code::Unexpected, span, "this is not a sum");
                builder.report(wrong.help("write it like `Supply = Demand + 2`"));
            }
        }
    }
    statements
}

/// Compiles with the standard languages and this one.
fn compile(files: &[(&str, &str)]) -> Output {
    let mut front_ends: Vec<_> = FrontEnds::STANDARD.iter().collect();
    front_ends.push(&Sums);
    let project = Project::of(files.iter().copied());
    plantroom_compiler::compile(&project, FrontEnds(&front_ends), Models::Included)
}

/// The value of `output` after one tick with `input` set.
fn run(files: &[(&str, &str)], input: (&str, f64), output: &str) -> f64 {
    let compiled = compile(files);
    assert_eq!(compiled.diagnostics, []);
    let app = VerifiedApp::new(compiled.app).expect("the code is sound");
    let mut runtime = Runtime::new(Arc::new(app), WallTime::default());
    runtime.set_values([input], "test").expect("the input is free");
    runtime.run_at(Micros::ZERO);
    runtime.value_named(output).expect("the output exists")
}

#[test]
fn a_lone_file_is_compiled_by_the_language_of_its_extension() {
    let files = [("boost.sums", "# Two steps.\nWarm = Demand + 2\nHot = Warm + 10\n")];
    assert_eq!(run(&files, ("Demand", 40.0), "Hot"), 52.0);
}

#[test]
fn a_file_of_any_name_is_compiled_by_the_language_that_the_project_file_gives() {
    let files = [
        (
            "plantroom.toml",
            "format = 1\nprograms.Boost = { source = 'boost.txt', language = 'sums' }",
        ),
        ("boost.txt", "Supply = Demand + 2"),
    ];
    assert_eq!(run(&files, ("Boost.Demand", 40.0), "Boost.Supply"), 42.0);
}

#[test]
fn a_value_wired_through_ultrascript_and_back_arrives_within_one_tick() {
    let project_file = "
        format = 1
        [programs]
        Last.source = 'add.sums'
        Double.source = 'double.upg'
        First.source = 'add.sums'
        [wires]
        'Double.In' = 'First.Out'
        'Last.In' = 'Double.Out'";
    let ultrascript = "
        APPLICATION Double
          INPUTS In;
          OUTPUTS Out;
          ROUTINE Main
          BEGIN
            Out <- 2 * In;
          END;
        END APPLICATION;";
    let files = [
        ("plantroom.toml", project_file),
        ("add.sums", "Out = In + 2"),
        ("double.upg", ultrascript),
    ];
    assert_eq!(run(&files, ("First.In", 3.0), "Last.Out"), 12.0);
}

#[test]
fn a_wrong_line_is_reported_with_its_place() {
    let text = "Warm = Demand + 2\nHot = Warm * 2\n";
    let diagnostics = compile(&[("boost.sums", text)]).diagnostics;
    let [wrong] = &diagnostics[..] else { panic!("expected one error, and got {diagnostics:?}") };
    assert_eq!(wrong.message, "this is not a sum");
    assert_eq!(&text[wrong.span.range()], "Hot = Warm * 2");
    assert_eq!(Position::of(text, wrong.span.range().start).line, 2);
}

#[test]
fn a_folder_is_refused_with_the_languages_that_take_one() {
    let files = [("plantroom.toml", "format = 1\nprograms.A.source = 'a'"), ("a/b.sums", "")];
    let help =
        "only task files, WMPro and OpenBAS scripts make one program of a folder; name a file";
    assert_eq!(compile(&files).diagnostics[0].help.as_deref(), Some(help));
}
