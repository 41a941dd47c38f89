//! Which contacts, coils and boxes each statement becomes.

use plantroom_base::project::{File, Span};
use plantroom_frontend::ir::Term;
use plantroom_vm::Binary;

use super::network::{End, Network};
use super::{Ladder, Lead, Part, Rung, Shape};
use crate::syntax::*;

struct Painter<'p> {
    ladder: &'p mut Ladder,
    program: &'p Program,
    files: &'p [File<'p>],
}

const WIRE: Network = Network::Series(Vec::new());

pub fn draw(ladder: &mut Ladder, program: &Program, files: &[File]) {
    let (mut painter, mut labels, mut subroutine) =
        (Painter { ladder, program, files }, Vec::new(), None);
    // Schedules are followed before the program runs, wherever they stand.
    let (schedules, others): (Vec<_>, Vec<_>) = program
        .statements
        .iter()
        .partition(|statement| matches!(statement.kind, StatementKind::Schedule(_)));
    for &Statement { span, ref kind } in schedules.into_iter().chain(others) {
        if let StatementKind::Label(name) | StatementKind::Subroutine(name) = kind {
            labels.push(name.value.clone());
            subroutine = matches!(kind, StatementKind::Subroutine(_))
                .then(|| name.value.clone())
                .or(subroutine);
        }
        let Some((network, then, otherwise)) = painter.statement(kind, span) else { continue };
        let text = files.iter().find(|file| file.id == span.file).map_or("", |file| file.text);
        let comment = plantroom_frontend::comments_above(text, span.start as usize, &["//"]);
        let mut rung = Rung {
            span,
            labels: std::mem::take(&mut labels),
            comment,
            nodes: 1,
            subroutine: subroutine.clone(),
            ..Rung::default()
        };
        let (end, below) = rung.place(network, End { column: 0, row: 0, node: 0 });
        rung.rows = rung.hang(then, end, 0).max(below);
        if !otherwise.is_empty() {
            rung.wires.push(super::Wire {
                from: (end.column, 0),
                to: (Some(end.column), rung.rows),
                node: end.node,
            });
            let (inverted, _) = rung.place(painter.inverter(), End { row: rung.rows, ..end });
            rung.rows = rung.hang(otherwise, inverted, inverted.row);
        }
        painter.ladder.rungs.push(rung);
    }
}

impl Painter<'_> {
    /// Its condition, and the outputs for when that holds and when it does not.
    fn statement(
        &mut self,
        kind: &StatementKind,
        span: Span,
    ) -> Option<(Network, Vec<Part>, Vec<Part>)> {
        let alone = |part| Some((WIRE, vec![part], Vec::new()));
        match kind {
            StatementKind::Act(Action::Assign(target, None, formula))
                if let Some(network) = self.logic(*target, formula) =>
            {
                Some((network, vec![self.coil(*target, "")], Vec::new()))
            }
            StatementKind::Act(action) => alone(self.output(action)),
            StatementKind::If { tests, then, otherwise } => {
                let network =
                    tests.iter().fold(WIRE, |before, test| match (before, self.test(test)) {
                        (Network::Parallel(all), next) if test.is_alternative => {
                            Network::Parallel([all, vec![next]].concat())
                        }
                        (before, next) if test.is_alternative => {
                            Network::Parallel(vec![before, next])
                        }
                        (before, next) => Network::Series(vec![before, next]),
                    });
                // On in one branch and off in the other is a plain coil.
                let is_undone = |action: &Action, among: &[Action]| {
                    switched(action).is_some_and(|(target, is_on)| {
                        among
                            .iter()
                            .filter_map(switched)
                            .any(|(other, state)| other.object == target.object && state != is_on)
                    })
                };
                let mut output = |action: &Action| match switched(action) {
                    Some((target, is_on)) if is_undone(action, otherwise) => {
                        self.coil(target, if is_on { "" } else { "/" })
                    }
                    _ => self.output(action),
                };
                let outputs = then.iter().map(&mut output).collect();
                Some((
                    network,
                    outputs,
                    otherwise
                        .iter()
                        .filter(|action| !is_undone(action, then))
                        .map(|action| self.output(action))
                        .collect(),
                ))
            }
            StatementKind::Group(control, outputs) => Some((
                self.contact((*control).into(), true),
                outputs.iter().map(|&output| self.coil(output, "")).collect(),
                Vec::new(),
            )),
            StatementKind::Block(word, target, settings) => {
                let line = |(key, operand): &(&'static str, Operand)| {
                    let key = self.program.tongue.spell(key);
                    (
                        if self.text(operand.span).eq_ignore_ascii_case(key) {
                            key.to_owned()
                        } else {
                            format!("{key} {}", self.text(operand.span))
                        },
                        self.ladder.value(*operand),
                    )
                };
                let lines = settings.0.iter().map(line).collect();
                alone(self.block(word, *target, lines))
            }
            StatementKind::Timer { timer, time, .. } => {
                let lines = self.lines(&[(*time).into()]);
                alone(self.block("TIMER", *timer, lines))
            }
            StatementKind::Wave { output, is_frequency, rate, .. } => {
                let lines = self.lines(&[*rate]);
                alone(self.block(
                    if *is_frequency { "FREQUENCY" } else { "OSCILATOR" },
                    *output,
                    lines,
                ))
            }
            StatementKind::Schedule(schedule) => {
                let text = self.text(span);
                let words: Vec<_> = text
                    .split_once('=')
                    .map_or("", |(_, rest)| rest)
                    .split_whitespace()
                    .filter(|word| *word != "\\")
                    .skip(1)
                    .collect();
                let lines = words.chunks(4).map(|words| (words.join(" "), None)).collect();
                alone(self.block("SCHEDULE", schedule.target, lines))
            }
            StatementKind::Mail(trigger, letter) => Some((
                self.contact((*trigger).into(), true),
                vec![self.message("E_MAIL", &letter.to.join(" "), &letter.subject)],
                Vec::new(),
            )),
            StatementKind::Sms { trigger, number, text, .. } => Some((
                self.contact((*trigger).into(), true),
                vec![self.message("SMS_TEXT", number, text)],
                Vec::new(),
            )),
            _ => None,
        }
    }

    /// None for a formula that is not made of contacts.
    fn logic(&mut self, target: Target, formula: &Formula) -> Option<Network> {
        use Network::{Parallel, Series};
        let is_switch = target.object.class.is_binary();
        let mut contacts = |is_plain| {
            formula
                .operands
                .iter()
                .map(|&operand| self.contact(operand, is_plain))
                .collect::<Vec<_>>()
        };
        let (plain, negated) = (contacts(true), contacts(false));
        let pairs = |all: &[Network], inner: fn(Vec<Network>) -> Network| {
            all.chunks(2).map(|pair| inner(pair.to_vec())).collect()
        };
        Some(match formula.operator {
            "" if is_switch && formula.operands[0].target().is_some() => Series(plain),
            "AND" => Series(plain),
            "OR" => Parallel(plain),
            "NAND" => Parallel(negated),
            "NOR" | "INVERT" => Series(negated),
            "XOR" => Parallel(pairs(
                &[&plain[0], &negated[1], &negated[0], &plain[1]].map(Clone::clone),
                Series,
            )),
            "NXOR" => Parallel(vec![Series(plain), Series(negated)]),
            "AND_OR" => Parallel(pairs(&plain, Series)),
            "AND_NOR" => Series(pairs(&negated, Parallel)),
            "SET" | "START" => Series(
                [
                    &[Parallel(vec![plain[0].clone(), self.contact(target.into(), true)])],
                    &negated[1..],
                ]
                .concat(),
            ),
            "INSIDE" | "OUTSIDE" | "HYSTERESIS" => {
                let test = formula
                    .term(self.ladder.term(target.into()), |operand| self.ladder.term(operand));
                let title = [formula.operator]
                    .into_iter()
                    .chain(formula.is_inverted.then_some("INVERT"))
                    .map(|word| self.program.tongue.spell(word))
                    .collect::<Vec<_>>()
                    .join(" ");
                Network::Part(Part {
                    lines: self.lines(&formula.operands),
                    test: Some(test),
                    ..Part::new(Shape::Comparison, title)
                })
            }
            _ => return None,
        })
    }

    fn test(&mut self, test: &Comparison) -> Network {
        if let (
            [left],
            [Operand { value: Value::Number(state @ (0.0 | 1.0)), .. }],
            Binary::Equal | Binary::NotEqual,
        ) = (&test.left.operands[..], &test.right.operands[..], test.operator)
            && [test.left.operator, test.right.operator] == [""; 2]
            && left.target().is_some_and(|target| target.object.class.is_binary())
        {
            return self.contact(*left, (*state == 1.0) == (test.operator == Binary::Equal));
        }
        let symbols = [
            (Binary::Equal, "="),
            (Binary::NotEqual, "≠"),
            (Binary::Less, "<"),
            (Binary::LessOrEqual, "≤"),
            (Binary::Greater, ">"),
            (Binary::GreaterOrEqual, "≥"),
        ];
        let title = symbols
            .into_iter()
            .find(|(known, _)| *known == test.operator)
            .map_or("", |(_, symbol)| symbol);
        let lines = [self.formula(&test.left), self.formula(&test.right)].concat();
        Network::Part(Part {
            lines,
            test: Some(test.term(|operand| self.ladder.term(operand))),
            ..Part::new(Shape::Comparison, title.to_owned())
        })
    }

    fn contact(&mut self, operand: Operand, is_plain: bool) -> Network {
        let (state, shape): (Term, _) = (
            self.ladder.term(operand),
            if is_plain { Shape::Contact } else { Shape::NegatedContact },
        );
        Network::Part(Part {
            value: self.ladder.value(operand),
            test: Some(if is_plain { state } else { !state }),
            ..Part::new(shape, self.text(operand.span))
        })
    }

    fn inverter(&self) -> Network {
        Network::Part(Part::new(Shape::Inverter, self.program.tongue.spell("ELSE").to_owned()))
    }

    fn output(&mut self, action: &Action) -> Part {
        let lead = |word, name: &str, lead| Part {
            leads: Some(lead),
            ..Part::new(Shape::Coil("→"), format!("{} {name}", self.program.tongue.spell(word)))
        };
        match action {
            _ if let Some((target, is_on)) = switched(action) => {
                self.coil(target, if is_on { "S" } else { "R" })
            }
            Action::Assign(target, operator, formula) => {
                let symbols = [
                    (Binary::Add, "+="),
                    (Binary::Subtract, "-="),
                    (Binary::Multiply, "*="),
                    (Binary::Divide, "/="),
                ];
                let (symbol, lines) = (
                    symbols
                        .into_iter()
                        .find(|(known, _)| Some(*known) == *operator)
                        .map_or("=", |(_, symbol)| symbol),
                    self.formula(formula),
                );
                Part {
                    value: self.ladder.value((*target).into()),
                    lines,
                    ..Part::new(Shape::Box, format!("{} {symbol}", self.text(target.span)))
                }
            }
            Action::Load(timer) => self.coil(*timer, "L"),
            Action::Run(timer) => self.coil(*timer, "T"),
            Action::Jump(name) => lead("JUMP", &name.value, Lead::Jump(name.value.clone())),
            Action::Call(name) => lead("CALL", &name.value, Lead::Call(name.value.clone())),
            Action::End => lead("END", "", Lead::End),
        }
    }

    fn coil(&mut self, target: Target, letter: &'static str) -> Part {
        Part {
            value: self.ladder.value(target.into()),
            ..Part::new(Shape::Coil(letter), self.text(target.span))
        }
    }

    fn block(
        &mut self,
        word: &'static str,
        target: Target,
        lines: Vec<(String, Option<usize>)>,
    ) -> Part {
        Part {
            lines: [self.lines(&[target.into()]), lines].concat(),
            ..Part::new(Shape::Box, self.program.tongue.spell(word).to_owned())
        }
    }

    fn message(&self, word: &'static str, to: &str, text: &str) -> Part {
        Part {
            lines: [to, text].map(|line| (line.to_owned(), None)).into(),
            ..Part::new(Shape::Box, self.program.tongue.spell(word).to_owned())
        }
    }

    /// A line for each operand, with the operator before those that it joins.
    fn formula(&mut self, formula: &Formula) -> Vec<(String, Option<usize>)> {
        let mut lines = self.lines(&formula.operands);
        let is_infix = formula.operator.len() == 1 && lines.len() > 1;
        for (text, _) in
            lines.iter_mut().skip(is_infix.into()).take(if is_infix { usize::MAX } else { 1 })
        {
            *text = format!("{} {text}", self.program.tongue.spell(formula.operator))
                .trim_start()
                .to_owned();
        }
        lines
    }

    fn lines(&mut self, operands: &[Operand]) -> Vec<(String, Option<usize>)> {
        operands
            .iter()
            .map(|&operand| {
                (
                    Some(self.text(operand.span))
                        .filter(|text| !text.is_empty())
                        .unwrap_or_else(|| "0".to_owned()),
                    self.ladder.value(operand),
                )
            })
            .collect()
    }

    fn text(&self, span: Span) -> String {
        self.files
            .iter()
            .find(|file| file.id == span.file)
            .and_then(|file| file.text.get(span.range()))
            .unwrap_or_default()
            .to_owned()
    }
}

/// Where the action switches a bit on or off.
fn switched(action: &Action) -> Option<(Target, bool)> {
    match action {
        Action::Assign(target, None, Formula { operator: "", operands, .. })
            if target.object.class.is_binary() =>
        {
            if let Value::Number(state) = operands[0].value {
                Some((*target, state != 0.0))
            } else {
                None
            }
        }
        _ => None,
    }
}
