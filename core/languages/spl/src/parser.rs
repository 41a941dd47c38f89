//! Files to a program, line by line. Each wrong line gets one error.

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, FileId, Project, Span, Spanned};
use plantroom_frontend::ir::Builder;
use plantroom_vm::Binary;

use super::constant::{Constant, Constants, Line, Parsed, unexpected};
use super::lexer::{self, Kind, Token};
use super::syntax::{self, *};

/// Its id is beyond every project's files and the standard blocks'.
const SYSTEM: File =
    File { id: FileId(3 << 29), path: "system.spi", text: include_str!("system.spi") };
const MAX_INCLUDE_DEPTH: usize = 16;

struct Parser<'p, 'a, 'm> {
    project: &'a Project,
    builder: &'p mut Builder<'m>,
    program: Program,
    constants: Constants,
    /// The files that are being read, outermost first.
    open: Vec<FileId>,
}

/// What holds from a directive to the end of its file.
struct Modes {
    result: Type,
    is_traced: bool,
    breaks_next: bool,
    /// The action that is open.
    action: Option<Action>,
}

/// What a line asks of the parser.
enum Effect {
    None,
    Include(Spanned<String>),
    Value(Spanned<String>, f64),
    Finish(Action),
}

pub fn parse<'a>(project: &'a Project, file: File<'a>, builder: &mut Builder) -> Program {
    let mut parser = Parser {
        project,
        builder,
        program: Program::default(),
        constants: Constants::new(),
        open: Vec::new(),
    };
    parser.file(file);
    parser.program
}

impl<'a> Parser<'_, 'a, '_> {
    fn file(&mut self, file: File<'a>) {
        self.open.push(file.id);
        self.builder.used_files.insert(file.id);
        let (mut modes, mut start) =
            (Modes { result: Type::Float, is_traced: false, breaks_next: false, action: None }, 0);
        for text in file.text.split_inclusive('\n') {
            let mut tokens = lexer::lex(file.id, start, text.trim_end());
            tokens.retain(|token| token.kind != Kind::Comment);
            let last = Span::new(file.id, start..start);
            start += text.len();
            if self.builder.charge(1 + tokens.len(), last).is_none() {
                break;
            }
            let mut line = Line {
                tokens: &tokens,
                last,
                constants: &mut self.constants,
                index: &mut self.builder.index,
            };
            match modes.line(&mut line, file.text).and_then(|effect| line.end().map(|()| effect)) {
                Ok(Effect::None) => {}
                Ok(Effect::Include(path)) => self.include(file, &path),
                Ok(Effect::Value(name, value)) => self.program.values.push((name, value)),
                Ok(Effect::Finish(action)) => self.program.actions.push(action),
                Err(error) => self.builder.report(*error),
            }
        }
        if let Some(action) = modes.action {
            self.builder.report(unclosed(&action));
        }
        self.open.pop();
    }

    /// Looks beside the including file, and then from the top of the project. It never leaves the project.
    fn include(&mut self, from: File, Spanned { value: path, span }: &Spanned<String>) {
        let (path, folder) = (
            path.replace('\\', "/"),
            from.path.rsplit_once('/').map_or(String::new(), |(folder, _)| format!("{folder}/")),
        );
        let candidates = [
            format!("{folder}{path}"),
            format!("{folder}{path}.spi"),
            path.clone(),
            format!("{path}.spi"),
        ];
        let found = candidates.iter().find_map(|wanted| {
            self.project.iter().chain([SYSTEM]).find(|file| file.path.eq_ignore_ascii_case(wanted))
        });
        self.builder.report(match found {
            Some(file) if self.open.contains(&file.id) => Diagnostic::new(
                Code::Recursion,
                *span,
                format!("`{}` would include itself", file.path),
            ),
            Some(_) if self.open.len() > MAX_INCLUDE_DEPTH => Diagnostic::new(
                Code::TooDeep,
                *span,
                format!("includes nest more than {MAX_INCLUDE_DEPTH} deep"),
            ),
            Some(file) => return self.file(file),
            None => Diagnostic::new(
                Code::MissingFile,
                *span,
                format!("the project has no file `{path}`"),
            )
            .help("an included file lies in the project's folder, and its name ends in `.spi`")
            .suggest(&path, self.project.iter().chain([SYSTEM]).map(|file| file.path)),
        });
    }
}

impl Modes {
    fn line(&mut self, line: &mut Line, source: &str) -> Parsed<Effect> {
        let Ok(first) = line.next("") else { return Ok(Effect::None) };
        if first.text.starts_with('#') {
            return self.directive(first, line, source);
        }
        let outside = || {
            Diagnostic::new(Code::Unexpected, first.span, "an instruction must stand in an action")
                .help("put it between `#ACTION` and `#END`")
        };
        let action = self.action.as_mut().ok_or_else(outside)?;
        if first.kind == Kind::Word && line.eat(":") {
            action.lines.push(syntax::Line {
                instruction: Instruction::Label(Spanned {
                    value: first.text.to_owned(),
                    span: first.span,
                }),
                span: first.span,
                trace: None,
            });
            return self.line(line, source);
        }
        let instruction = instruction(first, line, self.result);
        let (span, is_traced) =
            (first.span.to(line.last), std::mem::take(&mut self.breaks_next) || self.is_traced);
        let trace = is_traced.then(|| source[span.range()].to_owned());
        // A wrong comparison still opens its condition, so that its ELSE is not blamed too.
        let (instruction, result) = match instruction {
            Ok(instruction) => (instruction, Ok(Effect::None)),
            Err(error) if named(&COMPARISONS, first.text).is_some() => (always(), Err(error)),
            Err(error) => (Instruction::Nothing, Err(error)),
        };
        action.lines.push(syntax::Line { instruction, span, trace });
        result
    }

    fn directive(&mut self, first: Token, line: &mut Line, source: &str) -> Parsed<Effect> {
        match &*first.text.to_uppercase() {
            "#END" => return Ok(self.action.take().map_or(Effect::None, Effect::Finish)),
            "#RESULT" => {
                self.result = type_of(line).ok_or_else(|| {
                    Diagnostic::new(
                        Code::Unexpected,
                        line.last.after(),
                        "`UINT`, `INT` or `FLOAT` is missing here",
                    )
                })?
            }
            "#DEBUG" => {
                self.is_traced = line.eat("ON") || (!line.eat("OFF") && self.is_traced);
                self.breaks_next |= line.eat("BREAK");
            }
            "#PARAM" => {
                let (name, known) = (line.name()?, ["LogDestination", "LogNumber", "LogSize"]);
                if !known.iter().any(|known| known.eq_ignore_ascii_case(&name.value)) {
                    return Err(Diagnostic::new(
                        Code::UnknownName,
                        name.span,
                        format!("there is no parameter `{}`", name.value),
                    )
                    .help(format!("write {}", plantroom_base::suggest::list(known)))
                    .into());
                }
                line.whole(u32::MAX, Line::expression)?;
            }
            "#ACTION" => {
                let open = self.action.replace(Action {
                    name: Spanned { value: String::new(), span: first.span },
                    event: (0, 0),
                    lines: Vec::new(),
                });
                if let Some(action) = &mut self.action {
                    action.name = line.name()?;
                    action.event =
                        (line.whole(u32::MAX, Line::single)?, line.whole(u32::MAX, Line::single)?);
                }
                if let Some(open) = open {
                    return Err(unclosed(&open).into());
                }
            }
            word if help(word).is_none() => {
                let unknown = Diagnostic::new(
                    Code::Unexpected,
                    first.span,
                    format!("there is no directive `{}`", first.text),
                );
                return Err(unknown.suggest(first.text, all_words()).into());
            }
            word if self.action.is_some() => {
                return Err(Diagnostic::new(
                    Code::Unexpected,
                    first.span,
                    format!("`{word}` cannot stand in an action"),
                )
                .help("move it above `#ACTION`")
                .into());
            }
            word => return definition(word, line, source),
        }
        Ok(Effect::None)
    }
}

fn definition(word: &str, line: &mut Line, source: &str) -> Parsed<Effect> {
    match word {
        "#CONST" => loop {
            let (name, (), constant) = (line.name()?, line.expect("=")?, line.expression());
            line.declare(name, constant.clone().unwrap_or(Constant::Whole(0)));
            if constant.map(|_| !line.eat(","))? {
                return Ok(Effect::None);
            }
        },
        "#INCLUDE" => {
            let start = line.expect("<").map(|()| line.last.end)?;
            while line.next("`>`")?.text != ">" {}
            let span = Span { start, end: line.last.start, ..line.last };
            Ok(Effect::Include(Spanned { value: source[span.range()].trim().to_owned(), span }))
        }
        "#VALUE" => {
            let (_, (), name, ()) = (
                line.whole(u32::MAX, Line::expression)?,
                line.expect(",")?,
                line.name()?,
                line.expect("=")?,
            );
            let kind = type_of(line).ok_or_else(|| {
                Diagnostic::new(
                    Code::Unexpected,
                    line.last.after(),
                    "`UINT`, `INT` or `FLOAT` is missing here",
                )
            })?;
            let value = kind.conversion().apply(number(line)?);
            line.declare(name.clone(), Constant::Value);
            Ok(Effect::Value(name, value))
        }
        _ => {
            let (_, (), most) = (
                line.whole(u32::MAX, Line::expression)?,
                line.expect(",")?,
                if word == "#SHORTSTRING" { 8 } else { 64 },
            );
            match line.expression()? {
                Constant::Text(text) if text.chars().count() <= most => Ok(Effect::None),
                _ => Err(Diagnostic::new(
                    Code::OutOfRange,
                    line.last,
                    format!("this must be text of at most {most} characters"),
                )
                .into()),
            }
        }
    }
}

fn instruction(first: Token, line: &mut Line, default: Type) -> Parsed<Instruction> {
    let word = first.text.to_uppercase();
    let second = |line: &mut Line| line.expect(",").and_then(|()| operand(line));
    if let Some(comparison) = named(&COMPARISONS, &word) {
        return Ok(Instruction::Compare(
            comparison,
            type_of(line).unwrap_or(default),
            operand(line)?,
            second(line)?,
        ));
    }
    let binary = named(&ARITHMETIC, &word)
        .or(word.strip_prefix('M').and_then(|rest| named(&COMPARISONS, rest)));
    if let Some(operation) = binary
        .map(Operation::Binary)
        .or(named(&[("MOV", Operation::Move), ("DIF", Operation::Distance)], &word))
    {
        let kind = type_of(line).unwrap_or(default);
        let Operand::Register(target) = operand(line)? else {
            return Err(Diagnostic::new(Code::ReadOnly, line.last, "a constant cannot be written")
                .help("the first operand is where the result goes")
                .into());
        };
        let (left, right) = (
            second(line)?,
            if operation == Operation::Move { Operand::Constant(0.0) } else { second(line)? },
        );
        return Ok(Instruction::Compute(operation, kind, target, left, right));
    }
    Ok(match &*word {
        "END" => Instruction::End,
        "ENDC" => Instruction::EndIfHolds,
        "NEWIF" | "NEW" | "ENDIF" => Instruction::Close { is_optional: word != "ENDIF" },
        "OR" => Instruction::Or,
        "ELSE" => Instruction::Else,
        "NOP" => Instruction::Nothing,
        "TRUE" => always(),
        "JMP" => Instruction::Jump(line.name()?),
        "EE" => Instruction::Raise(
            line.name()?,
            if line.eat(",") || !line.tokens.is_empty() {
                operand(line)?
            } else {
                Operand::Constant(0.0)
            },
        ),
        _ => {
            return Err(unexpected(first, "an instruction")
                .suggest(first.text, all_words())
                .into());
        }
    })
}

fn operand(line: &mut Line) -> Parsed<Operand> {
    let (word, is_indexed) =
        (line.peek().to_uppercase(), line.tokens.get(1).is_some_and(|token| token.text == "["));
    let value = line
        .constants
        .get(&word)
        .filter(|(constant, _)| matches!(constant, Constant::Value))
        .map(|(_, name)| name.clone());
    if !is_indexed && word != "NO" && value.is_none() {
        return number(line).map(Operand::Constant);
    }
    let first = line.next("")?;
    let register = match (&*word, value) {
        (_, Some(name)) if !is_indexed => {
            line.note(first.span, name.span);
            Register::Value(name.value)
        }
        ("NO", _) => Register::None,
        _ => indexed(first, line)?,
    };
    Ok(Operand::Register(Spanned { value: register, span: first.span.to(line.last) }))
}

fn indexed(first: Token, line: &mut Line) -> Parsed<Register> {
    line.expect("[")?;
    let register = match (&*first.text.to_uppercase(), named(&BANKS, first.text)) {
        (_, Some(bank)) => Register::Bank(bank, line.whole(7, Line::expression)?),
        ("DP", _) => {
            let point = match line.expression()? {
                Constant::Text(name) if !name.is_empty() && !name.contains(['.', ',', '=']) => {
                    Ok(name)
                }
                Constant::Whole(address @ 0..=65_535) => Err(address as u32),
                _ => {
                    return Err(Diagnostic::new(
                        Code::OutOfRange,
                        line.last,
                        "this is neither a short name nor an address up to 65535",
                    )
                    .into());
                }
            };
            line.expect("]")?;
            return Ok(Register::DataPoint(
                point,
                if line.eat(".") { line.whole(65_535, Line::single)? } else { 0 },
            ));
        }
        (word @ ("CFG" | "STS"), _) => {
            let table = line.whole(65_535, Line::expression)?;
            if word == "STS" && line.peek() == "]" {
                let lacking = Diagnostic::new(
                    Code::Unsupported,
                    first.span,
                    "`STS` with one index is a place in the device's own bytecode",
                );
                return Err(lacking.help("use `JMP` and a label").into());
            }
            let mut next = || line.expect(",").and_then(|()| line.whole(65_535, Line::expression));
            let numbers = [table, next()?, next()?];
            if word == "CFG" { Register::Configuration(numbers) } else { Register::State(numbers) }
        }
        _ => {
            return Err(unexpected(first, "a register")
                .help("write `W`, `CNT`, `CTC`, `ALR`, `DP`, `CFG` or `STS`")
                .into());
        }
    };
    line.expect("]").map(|()| register)
}

fn number(line: &mut Line) -> Parsed<f64> {
    match line.expression()? {
        Constant::Whole(number) => Ok(number as f64),
        Constant::Real(number) => Ok(number),
        _ => Err(Diagnostic::new(Code::NotAValue, line.last, "this is not a number")
            .help("a data point is written `DP[name]`")
            .into()),
    }
}

fn type_of(line: &mut Line) -> Option<Type> {
    named(&TYPES, line.peek()).filter(|_| line.next("").is_ok())
}

fn always() -> Instruction {
    Instruction::Compare(
        Binary::Equal,
        Type::Signed,
        Operand::Constant(0.0),
        Operand::Constant(0.0),
    )
}

fn unclosed(action: &Action) -> Diagnostic {
    Diagnostic::new(Code::UnclosedBlock, action.name.span, "this action has no `#END`")
        .help("close it with `#END`")
}
