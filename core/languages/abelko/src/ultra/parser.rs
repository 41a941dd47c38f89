//! The outermost level of an UltraScript file: applications, with their sections and their collections.

use plantroom_base::project::File;
use plantroom_fieldbus::Framing;
use plantroom_vm::Binary;

use crate::script::lexer::{Token, TokenKind};
use crate::script::parser;
use crate::script::parser::{Grammar, Parsed, Parser};
use crate::script::syntax::{
    Application, Child, Collection, Declaration, FieldKind, Instance, Name, ResourceKind,
    RoutineKind, Script,
};
use crate::script::words::{DEFINITIONS, SECTIONS};

/// UltraScript's side of the shared parser.
pub struct UltraGrammar;

pub fn parse(file: File<'_>) -> Parsed<Script<'_>> {
    parser::parse(file, &UltraGrammar, |parser| parser.ultra_file())
}

impl Grammar for UltraGrammar {
    fn operators(&self) -> &'static [(&'static str, Binary, u8)] {
        &OPERATORS
    }
}

/// A higher level binds tighter. `^` and the unary operators bind tighter than all of these.
const OPERATORS: [(&str, Binary, u8); 17] = [
    ("OR", Binary::Or, 1),
    ("XOR", Binary::Xor, 2),
    ("AND", Binary::And, 3),
    ("=", Binary::Equal, 4),
    ("<>", Binary::NotEqual, 4),
    ("<", Binary::Less, 4),
    ("<-", Binary::Less, 4),
    ("<=", Binary::LessOrEqual, 4),
    (">", Binary::Greater, 4),
    (">=", Binary::GreaterOrEqual, 4),
    ("|", Binary::BitOr, 5),
    ("&", Binary::BitAnd, 6),
    ("+", Binary::Add, 7),
    ("-", Binary::Subtract, 7),
    ("*", Binary::Multiply, 8),
    ("/", Binary::Divide, 8),
    ("MOD", Binary::Modulo, 8),
];

/// The sections that declare resources.
const RESOURCES: [(&str, ResourceKind); 7] = [
    ("INPUTS", ResourceKind::Input),
    ("OUTPUTS", ResourceKind::Output),
    ("CHANNELS", ResourceKind::Channel),
    ("CHANNEL", ResourceKind::Channel),
    ("PARAMETERS", ResourceKind::Parameter),
    ("CURVES", ResourceKind::Curve),
    ("CALENDARS", ResourceKind::Calendar),
];

/// The sections of a collection's `TYPEDEF`.
const FIELDS: [(&str, FieldKind); 3] =
    [("INPUTS", FieldKind::Input), ("OUTPUTS", FieldKind::Output), ("PRIVATE", FieldKind::Private)];

impl<'a> Parser<'a, '_> {
    /// An empty file is an error, so the end is looked for only after each definition.
    fn ultra_file(&mut self) -> Script<'a> {
        let mut script = Script::default();
        loop {
            let opening = self.peek();
            if self.eat_keyword("DEVICETYPE") {
                script.device_types.push(self.device_type(opening, Framing::Serial));
            } else if self.eat_keyword("AEADEVICE") {
                script.device_types.push(self.device_type(opening, Framing::Slots));
            } else if self.misspelt(&["DEVICETYPE"]).is_none() && self.expect_keyword("APPLICATION")
            {
                script.applications.push(self.application(opening));
            } else {
                self.expected("`APPLICATION` or `DEVICETYPE`", DEFINITIONS);
                self.skip_to_definition();
            }
            if self.is_done() {
                return script;
            }
        }
    }

    fn skip_to_definition(&mut self) {
        self.advance();
        while !self.is_done() {
            // The word in `END APPLICATION` starts nothing.
            if DEFINITIONS.contains(&self.peek().text) && self.previous().text != "END" {
                return;
            }
            self.advance();
        }
    }

    /// An application, after its keyword.
    fn application(&mut self, opening: Token) -> Application<'a> {
        let name = self.block_name(opening);
        self.eat(";");
        let mut application = Application { name, ..Application::default() };
        while !self.is_done() && !self.sees_any(DEFINITIONS) {
            if self.sees_keyword("END") && !self.sees_surplus_end() {
                self.eat_keyword("END");
                self.expect_keyword("APPLICATION");
                self.semicolon();
                return application;
            }
            if !self.section(&mut application) {
                self.wrong_section(&mut application);
            }
        }
        self.unclosed(opening.span, "APPLICATION", "END APPLICATION;", self.peek().span);
        application
    }

    /// Reports what starts no section. A slip for a section's keyword is then read as that section.
    fn wrong_section(&mut self, application: &mut Application<'a>) {
        self.expected("`INPUTS`, `OUTPUTS`, `ROUTINE` or another section", SECTIONS);
        if let Some(keyword) = self.misspelt(SECTIONS) {
            self.tokens[self.at].text = keyword;
            if self.section(application) {
                return;
            }
        }
        self.skip_to_section();
    }

    /// An `END;` that has more of the application after it.
    fn sees_surplus_end(&self) -> bool {
        self.ahead(1).text == ";"
            && !self.ahead(2).text.is_empty()
            && !DEFINITIONS.contains(&self.ahead(2).text)
    }

    fn skip_to_section(&mut self) {
        self.advance();
        while !self.is_done() && !SECTIONS.contains(&self.peek().text) {
            if self.peek().text == "END" && self.ahead(1).text == "APPLICATION" {
                break;
            }
            self.advance();
        }
    }

    /// Reads one section into `application`. Returns whether one starts here.
    fn section(&mut self, application: &mut Application<'a>) -> bool {
        let opening = self.peek();
        let followers = [SECTIONS, &["END"]].concat();
        if let Some(kind) = self.eat_choice(&RESOURCES) {
            self.declarations(&followers, |parser, name| {
                let alarms = parser.alarms(kind);
                application.declarations.push(Declaration { kind, name, alarms });
            });
        } else if self.eat_keyword("SUBAPPLICATIONS") {
            self.declarations(&followers, |parser, name| {
                let named = if parser.eat(":") { parser.name() } else { None };
                application.children.push(Child { name, application: named.unwrap_or(name) });
            });
        } else if self.eat_keyword("ROUTINE") {
            application.routines.push(self.routine(opening, RoutineKind::EveryTick));
        } else if self.eat_keyword("SUBROUTINE") {
            application.routines.push(self.routine(opening, RoutineKind::WhenCalled));
        } else if self.eat_keyword("COLLECTION") {
            application.collections.push(self.collection(opening));
        } else if self.eat_keyword("GROUP") {
            application.groups.push(self.group(opening));
        } else {
            return false;
        }
        true
    }

    /// `ALARMS Low, High`, which only a channel can have.
    fn alarms(&mut self, kind: ResourceKind) -> Vec<Name<'a>> {
        let mut alarms = Vec::new();
        let is_channel =
            matches!(kind, ResourceKind::Input | ResourceKind::Output | ResourceKind::Channel);
        if is_channel && self.eat_keyword("ALARMS") {
            alarms.extend(self.name());
            while self.eat(",") {
                alarms.extend(self.name());
            }
        }
        alarms
    }

    /// A collection, after its keyword.
    fn collection(&mut self, opening: Token) -> Collection<'a> {
        let name = self.block_name(opening);
        self.expect_keyword("IS");
        let fields = self.typedef();
        let mut instances = Vec::new();
        while self.sees_keyword("INSTANCE") {
            instances.push(self.instance());
        }
        self.end(opening);
        Collection { name, fields, instances }
    }

    fn typedef(&mut self) -> Vec<(Name<'a>, FieldKind)> {
        let opening = self.peek();
        self.expect_keyword("TYPEDEF");
        let mut fields = Vec::new();
        while let Some(kind) = self.eat_choice(&FIELDS) {
            self.declarations(&["INPUTS", "OUTPUTS", "PRIVATE", "END"], |_, name| {
                fields.push((name, kind))
            });
        }
        self.end(opening);
        fields
    }

    fn instance(&mut self) -> Instance<'a> {
        let opening = self.peek();
        self.eat_keyword("INSTANCE");
        let name = self.block_name(opening);
        self.expect_keyword("IS");
        let mut bindings = Vec::new();
        while self.sees_name() && !self.sees_any(&["END", "INSTANCE"]) {
            let field = self.name();
            if !self.expect("=") && matches!(self.peek().kind, TokenKind::Symbol(":=" | "<-")) {
                self.advance();
            }
            let target = self.path();
            if let (Some(field), Some(target)) = (field, target) {
                bindings.push((field, target));
            }
            self.semicolon();
        }
        self.end(opening);
        Instance { name, bindings }
    }
}
