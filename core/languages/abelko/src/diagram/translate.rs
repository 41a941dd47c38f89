//! From a diagram to a script that a person could have written, and from places in that back.

use std::collections::BTreeMap;
use std::ops::Range;

use plantroom_base::diagnostic::{Code, Diagnostic};
use plantroom_base::project::{File, FileId, Project, Span, Spanned};
use plantroom_base::{number, suggest};

use super::order::Flow;
use super::read::{Block, Source, split};
use super::{BlockType, Diagram, Kind, Palette, PinType};
use crate::dialect::Dialect;

/// Set in the id of a diagram's script.
const GENERATED: u32 = 1 << 31;

/// Each diagram of a project.
#[derive(Default)]
pub struct Translations(BTreeMap<FileId, Translation>);

pub struct Translation {
    pub diagram: Diagram,
    pub script: String,
    /// Each name in the script, with the place in the diagram that it comes from.
    origins: Vec<(Range<usize>, Span)>,
}

/// A diagram's wires, with their ends found.
pub struct Circuit<'d> {
    pub types: Vec<Option<&'d BlockType>>,
    /// For each block, in the order of its pins.
    pub feeds: Vec<Vec<Feed<'d>>>,
    pub order: Vec<usize>,
    pub faults: Vec<Diagnostic>,
}

#[derive(Clone)]
pub struct Feed<'d> {
    pub sink: End<'d>,
    pub source: Result<End<'d>, f64>,
    pub is_delayed: bool,
}

#[derive(Clone, Copy)]
pub struct End<'d> {
    pub block: usize,
    pub pin: usize,
    pub text: &'d Spanned<String>,
}

impl Translations {
    /// `is_diagram` may name files whose extension does not tell.
    pub fn with<L>(project: &Project<L>, is_diagram: impl Fn(File) -> bool) -> Self {
        let mut palette = None;
        let translate = |file: File| {
            let palette = palette.get_or_insert_with(|| Palette::of(project));
            (file.id, Translation::new(Diagram::read(file), palette))
        };
        let is_ours = |file: &File| {
            Dialect::of_path(file.path) == Some(Dialect::Diagram) || is_diagram(*file)
        };
        Self(project.iter().filter(is_ours).map(translate).collect())
    }

    pub fn of<L>(project: &Project<L>) -> Self {
        Self::with(project, |_| false)
    }

    pub fn get(&self, file: FileId) -> Option<&Translation> {
        self.0.get(&file)
    }

    /// A diagram's script, as a file of its own, and the diagram's faults.
    pub fn script<'a>(&'a self, file: File<'a>) -> Option<(File<'a>, &'a [Diagnostic])> {
        let Translation { script, diagram, .. } = self.get(file.id)?;
        Some((File { id: FileId(file.id.0 | GENERATED), text: script, ..file }, &diagram.faults))
    }

    /// The place in a diagram that a place in its script comes from. Any other place stays as it is.
    pub fn origin(&self, span: Span) -> Span {
        let translation = self.get(FileId(span.file.0 ^ GENERATED));
        translation.map_or(span, |Translation { origins, diagram, .. }| {
            let after = origins.partition_point(|(range, _)| range.end <= span.start as usize);
            origins.get(after).or(origins.last()).map_or(diagram.name.span, |&(_, origin)| origin)
        })
    }

    pub fn relocate(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.span = self.origin(diagnostic.span);
        diagnostic.fix = diagnostic.fix.filter(|fix| self.origin(fix.span) == fix.span);
        diagnostic.related = diagnostic.related.map(|(span, label)| (self.origin(span), label));
        diagnostic
    }
}

impl<'d> Circuit<'d> {
    pub fn new(diagram: &'d Diagram, palette: &'d Palette) -> Self {
        let known: BTreeMap<_, _> = palette
            .all()
            .map(|known| (&*known.name, known))
            .collect::<Vec<_>>()
            .into_iter()
            .rev()
            .collect();
        let mut faults = Vec::new();
        let block_type = |Block { type_name, .. }: &Block| {
            let found = known.get(&*type_name.value).copied();
            if found.is_none() && faults.len() < plantroom_base::diagnostic::Diagnostics::LIMIT {
                let unknown = Diagnostic::new(
                    Code::UnknownApplication,
                    type_name.span,
                    format!("there is no block type `{}`", type_name.value),
                );
                faults.push(
                    unknown
                        .help("add its file to the project")
                        .suggest_quoted(&type_name.value, known.keys().copied()),
                );
            }
            found
        };
        let types = diagram.blocks.iter().map(block_type).collect();
        let mut circuit = Self {
            types,
            feeds: vec![Vec::new(); diagram.blocks.len()],
            order: Vec::new(),
            faults,
        };
        let numbers = diagram
            .blocks
            .iter()
            .enumerate()
            .map(|(index, block)| (&*block.name.value, index))
            .collect();
        let mut flow = Flow::new(diagram.blocks.len());
        for wire in &diagram.wires {
            let sink = circuit.end(&wire.sink, &numbers, "input", |block| &block.inputs);
            let source = match &wire.source {
                Source::Pin(text) => {
                    circuit.end(text, &numbers, "output", |block| &block.outputs).map(Ok)
                }
                Source::Constant(number) => Some(Err(*number)),
            };
            if let Some((sink, source)) = sink.zip(source) {
                let is_delayed = source.is_ok_and(|source| flow.connect(source.block, sink.block));
                circuit.feeds[sink.block].push(Feed { sink, source, is_delayed });
            }
        }
        circuit.feeds.iter_mut().for_each(|feeds| feeds.sort_by_key(|feed| feed.sink.pin));
        Self { order: flow.order(), ..circuit }
    }

    fn end(
        &mut self,
        text: &'d Spanned<String>,
        numbers: &BTreeMap<&str, usize>,
        side: &str,
        pins: fn(&BlockType) -> &Vec<PinType>,
    ) -> Option<End<'d>> {
        let (name, pin) = split(&text.value);
        let wrong = |message| Diagnostic::new(Code::WrongWire, text.span, message);
        let is_worth_reporting = self.faults.len() < plantroom_base::diagnostic::Diagnostics::LIMIT;
        let Some(&block) = numbers.get(name) else {
            let hint = || {
                format!(
                    "there is no block `{name}`{}",
                    suggest::hint(name, numbers.keys().copied())
                )
            };
            self.faults.extend(is_worth_reporting.then(|| {
                wrong(hint()).help("a wire is written `\"Block.Input\" = \"Block.Output\"`")
            }));
            return None;
        };
        let ends: Vec<_> =
            pins(self.types[block]?).iter().map(|known| join(name, &known.name)).collect();
        let found = ends.iter().position(|end| *end == text.value);
        if found.is_none() && is_worth_reporting {
            let ends = || ends.iter().map(String::as_str);
            let help = if ends().next().is_none() {
                format!("it has no {side}s")
            } else {
                format!("write {}", suggest::list(ends()))
            };
            let message = if pin.is_empty() {
                format!("`{name}` is not an {side}")
            } else {
                format!("`{name}` has no {side} `{pin}`")
            };
            self.faults.push(wrong(message).help(help).suggest_quoted(&text.value, ends()));
        }
        Some(End { block, pin: found?, text })
    }
}

/// A wire's end.
pub fn join(block: &str, pin: &str) -> String {
    if pin.is_empty() { block.to_owned() } else { format!("{block}.{pin}") }
}

impl Translation {
    fn new(mut diagram: Diagram, palette: &Palette) -> Self {
        let circuit = Circuit::new(&diagram, palette);
        let mut writer = Writer {
            diagram: &diagram,
            circuit: &circuit,
            script: String::new(),
            origins: Vec::new(),
        };
        writer.application();
        let (Writer { script, origins, .. }, faults) = (writer, circuit.faults.clone());
        diagram.faults.extend(faults);
        Self { diagram, script, origins }
    }
}

struct Writer<'w> {
    diagram: &'w Diagram,
    circuit: &'w Circuit<'w>,
    script: String,
    origins: Vec<(Range<usize>, Span)>,
}

impl Writer<'_> {
    fn application(&mut self) {
        let Diagram { name, description, drawing, blocks, .. } = self.diagram;
        for text in
            std::iter::once(description).chain(drawing.comments.iter().map(|(_, text)| text))
        {
            text.lines().for_each(|line| self.script.push_str(&format!("% {line}\n")));
        }
        self.name("APPLICATION ", &name.value, name.span, "\n");
        self.declarations();
        let is_free = |routine: &String| blocks.iter().all(|block| block.name.value != *routine);
        let routine = (0..)
            .map(|count| format!("Run{}", "_".repeat(count)))
            .find(is_free)
            .unwrap_or_default();
        self.script.push_str(&format!("\n  ROUTINE {routine}\n  BEGIN"));
        self.circuit.order.iter().for_each(|&block| self.block(block));
        self.script.push_str(if self.script.ends_with('\n') { "" } else { "\n" });
        self.script.push_str("  END;\nEND APPLICATION;\n");
    }

    fn declarations(&mut self) {
        let sections: [(_, &[Kind]); 7] = [
            ("INPUTS", &[Kind::Input]),
            ("OUTPUTS", &[Kind::Output]),
            ("PARAMETERS", &[Kind::Parameter]),
            ("CURVES", &[Kind::Curve]),
            ("CALENDARS", &[Kind::Calendar]),
            ("CHANNELS", &[Kind::Curve, Kind::Calendar, Kind::Alarm]),
            ("SUBAPPLICATIONS", &[Kind::Application]),
        ];
        for (section, kinds) in sections {
            let mut heading = format!("  {section}\n");
            for (Block { name, type_name }, known) in
                self.diagram.blocks.iter().zip(&self.circuit.types)
            {
                let Some(kind) = known.map(|known| known.kind).filter(|kind| kinds.contains(kind))
                else {
                    continue;
                };
                self.script.push_str(&std::mem::take(&mut heading));
                match (section, kind) {
                    (_, Kind::Application) => {
                        self.name("    ", &name.value, name.span, " : ");
                        self.name("", &type_name.value, type_name.span, ";\n");
                    }
                    (_, Kind::Alarm) => {
                        self.name("    ", &name.value, name.span, " ALARMS Active;\n")
                    }
                    ("CHANNELS", Kind::Curve) => {
                        self.name("    ", &format!("{}_Out", name.value), name.span, ";\n")
                    }
                    ("CHANNELS", _) => {
                        self.name("    ", &format!("{}_TimeLeft", name.value), name.span, ";\n")
                    }
                    _ => self.name("    ", &name.value, name.span, ";\n"),
                }
            }
        }
    }

    fn block(&mut self, index: usize) {
        let (Spanned { value: name, span }, feeds) =
            (&self.diagram.blocks[index].name, &self.circuit.feeds[index]);
        let Some(kind) = self.circuit.types[index].map(|known| known.kind) else { return };
        if !feeds.is_empty() || matches!(kind, Kind::Application | Kind::Curve | Kind::Calendar) {
            self.script.push('\n');
        }
        for feed in feeds {
            let (target, before, after) = match (kind, split(&feed.sink.text.value).1) {
                (Kind::Curve, _) => (format!("{name}_Out"), format!("{name}("), ")"),
                (Kind::Alarm, "In") => (name.clone(), String::new(), " <> 0"),
                (Kind::Alarm, _) => (format!("{name}.Active.BLOCKED"), String::new(), ""),
                _ => (feed.sink.text.value.clone(), String::new(), ""),
            };
            self.name("    ", &target, feed.sink.text.span, &format!(" <- {before}"));
            self.source(feed);
            self.script.push_str(&format!(
                "{after};{}\n",
                if feed.is_delayed { "   % From the tick before." } else { "" }
            ));
        }
        match kind {
            Kind::Application => self.name("    CALL(", name, *span, ");\n"),
            Kind::Calendar => {
                self.name("    ", &format!("{name}_TimeLeft <- TIMELEFT({name})"), *span, ";\n")
            }
            Kind::Curve if feeds.is_empty() => {
                self.name("    ", &format!("{name}_Out <- {name}(0)"), *span, ";\n")
            }
            _ => {}
        }
    }

    fn source(&mut self, feed: &Feed) {
        match feed.source {
            Ok(End { block, text, .. }) => {
                let (name, pin) = split(&text.value);
                let value =
                    self.circuit.types[block].and_then(|known| known.kind.value_on(name, pin));
                self.name("", &value.unwrap_or_default(), text.span, "");
            }
            Err(constant) => self.script.push_str(&number::exact(constant)),
        }
    }

    fn name(&mut self, before: &str, name: &str, origin: Span, after: &str) {
        let start = self.script.len() + before.len();
        self.origins.push((start..start + name.len(), origin));
        self.script.extend([before, name, after]);
    }
}
