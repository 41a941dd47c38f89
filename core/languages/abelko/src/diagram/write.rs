//! From a diagram to a script that a person could have written, and could go on with in the diagram's place.

use std::ops::Range;

use plantroom_base::number;
use plantroom_base::project::{Span, Spanned};

use super::block_type::Kind;
use super::circuit::{Circuit, End, Feed, FeedSource};
use super::read::{Block, Diagram, split};

/// A diagram's script.
pub struct WrittenScript {
    pub text: String,
    /// Each name in the text, in order, with the place in the diagram that it comes from.
    pub origins: Vec<(Range<usize>, Span)>,
}

/// Blocks of unknown types, and wrong wires, are left out.
pub fn script(diagram: &Diagram, circuit: &Circuit) -> WrittenScript {
    let mut writer = Writer { diagram, circuit, text: String::new(), origins: Vec::new() };
    writer.application();
    WrittenScript { text: writer.text, origins: writer.origins }
}

/// Each section of the script, with the kinds of block that declare something in it.
const SECTIONS: [(&str, &[Kind]); 7] = [
    ("INPUTS", &[Kind::Input]),
    ("OUTPUTS", &[Kind::Output]),
    ("PARAMETERS", &[Kind::Parameter]),
    ("CURVES", &[Kind::Curve]),
    ("CALENDARS", &[Kind::Calendar]),
    ("CHANNELS", &[Kind::Curve, Kind::Calendar, Kind::Alarm]),
    ("SUBAPPLICATIONS", &[Kind::Application]),
];

const INDENT: &str = "    ";

struct Writer<'w> {
    diagram: &'w Diagram,
    circuit: &'w Circuit<'w>,
    text: String,
    origins: Vec<(Range<usize>, Span)>,
}

impl Writer<'_> {
    fn application(&mut self) {
        let diagram = self.diagram;
        self.comment(&diagram.description);
        for (_, text) in &diagram.drawing.comments {
            self.comment(text);
        }
        self.write("APPLICATION ").name(&diagram.name.value, diagram.name.span).write("\n");
        for (section, kinds) in SECTIONS {
            self.section(section, kinds);
        }
        let routine = self.routine_name();
        self.write("\n  ROUTINE ").write(&routine).write("\n  BEGIN");
        for &block in &self.circuit.order {
            self.statements(block);
        }
        if !self.text.ends_with('\n') {
            self.write("\n");
        }
        self.write("  END;\nEND APPLICATION;\n");
    }

    fn comment(&mut self, text: &str) {
        for line in text.lines() {
            self.write("% ").write(line).write("\n");
        }
    }

    /// `Run`, with as many `_` as it takes to differ from every block's name.
    fn routine_name(&self) -> String {
        let mut name = "Run".to_owned();
        while self.diagram.blocks.iter().any(|block| block.name.value == name) {
            name.push('_');
        }
        name
    }

    /// A section with nothing in it gets no heading.
    fn section(&mut self, section: &str, kinds: &[Kind]) {
        let mut has_heading = false;
        for (block, block_type) in self.diagram.blocks.iter().zip(&self.circuit.types) {
            let Some(block_type) = block_type else { continue };
            if !kinds.contains(&block_type.kind) {
                continue;
            }
            if !has_heading {
                self.write("  ").write(section).write("\n");
                has_heading = true;
            }
            self.declaration(section, block, block_type.kind);
        }
    }

    /// A curve and a calendar also get a channel, so that the value on each of their pins can be watched.
    fn declaration(&mut self, section: &str, block: &Block, kind: Kind) {
        let Spanned { value: name, span } = &block.name;
        self.write(INDENT);
        match (section, kind) {
            (_, Kind::Application) => self
                .name(name, *span)
                .write(" : ")
                .name(&block.type_name.value, block.type_name.span),
            (_, Kind::Alarm) => self.name(name, *span).write(" ALARMS Active"),
            ("CHANNELS", Kind::Curve) => self.name(&format!("{name}_Out"), *span),
            ("CHANNELS", Kind::Calendar) => self.name(&format!("{name}_TimeLeft"), *span),
            _ => self.name(name, *span),
        };
        self.write(";\n");
    }

    /// One paragraph: the block's inputs are assigned, and then it runs.
    fn statements(&mut self, block: usize) {
        let Some(block_type) = self.circuit.types[block] else { return };
        let kind = block_type.kind;
        let Spanned { value: name, span } = &self.diagram.blocks[block].name;
        let feeds = &self.circuit.feeds[block];
        if !feeds.is_empty() || matches!(kind, Kind::Application | Kind::Curve | Kind::Calendar) {
            self.write("\n");
        }
        for feed in feeds {
            self.assignment(name, kind, feed);
        }
        match kind {
            Kind::Application => {
                self.write(INDENT).write("CALL(").name(name, *span).write(");\n");
            }
            Kind::Calendar => {
                let statement = format!("{name}_TimeLeft <- TIMELEFT({name})");
                self.write(INDENT).name(&statement, *span).write(";\n");
            }
            // An input with no wire is 0.
            Kind::Curve if feeds.is_empty() => {
                let statement = format!("{name}_Out <- {name}(0)");
                self.write(INDENT).name(&statement, *span).write(";\n");
            }
            _ => {}
        }
    }

    /// The statement for one wire into the block `name`.
    fn assignment(&mut self, name: &str, kind: Kind, feed: &Feed) {
        let Spanned { value: sink, span } = feed.sink.text;
        let (_, pin) = split(sink);
        self.write(INDENT);
        match (kind, pin) {
            (Kind::Curve, _) => {
                self.name(&format!("{name}_Out"), *span).write(" <- ");
                self.write(name).write("(").source(feed).write(")")
            }
            (Kind::Alarm, "In") => self.name(name, *span).write(" <- ").source(feed).write(" <> 0"),
            (Kind::Alarm, _) => {
                self.name(&format!("{name}.Active.BLOCKED"), *span).write(" <- ").source(feed)
            }
            _ => self.name(sink, *span).write(" <- ").source(feed),
        };
        self.write(";");
        if feed.is_delayed {
            self.write("   % From the tick before.");
        }
        self.write("\n");
    }

    fn source(&mut self, feed: &Feed) -> &mut Self {
        match feed.source {
            FeedSource::Pin(End { block, text, .. }) => {
                let (name, pin) = split(&text.value);
                let value =
                    self.circuit.types[block].and_then(|known| known.kind.value_on(name, pin));
                self.name(&value.unwrap_or_default(), text.span)
            }
            FeedSource::Constant(constant) => self.write(&number::exact(constant)),
        }
    }

    /// Writes something that comes from `origin` in the diagram.
    fn name(&mut self, name: &str, origin: Span) -> &mut Self {
        let start = self.text.len();
        self.origins.push((start..start + name.len(), origin));
        self.write(name)
    }

    fn write(&mut self, text: &str) -> &mut Self {
        self.text.push_str(text);
        self
    }
}
