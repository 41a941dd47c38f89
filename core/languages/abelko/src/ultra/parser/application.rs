//! Applications, their declarations and their routines.

use plantroom_fieldbus::Framing;

use super::Parser;
use crate::ultra::lexer::Token;
use crate::ultra::syntax::*;
use crate::ultra::words::{DEFINITIONS, SECTIONS};

const RESOURCES: [(&str, ResourceKind); 7] = [
    ("INPUTS", ResourceKind::Input),
    ("OUTPUTS", ResourceKind::Output),
    ("CHANNELS", ResourceKind::Channel),
    ("CHANNEL", ResourceKind::Channel),
    ("PARAMETERS", ResourceKind::Parameter),
    ("CURVES", ResourceKind::Curve),
    ("CALENDARS", ResourceKind::Calendar),
];

impl<'a> Parser<'a, '_> {
    pub(super) fn script(&mut self) -> Script<'a> {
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
                self.advance();
                while !self.is_done()
                    && (!DEFINITIONS.contains(&self.peek().text) || self.previous().text == "END")
                {
                    self.advance();
                }
            }
            if self.is_done() {
                return script;
            }
        }
    }

    fn application(&mut self, opening: Token) -> Application<'a> {
        let name = self.name().unwrap_or(Name { text: "", span: opening.span });
        self.eat(";");
        let mut application = Application { name, ..Application::default() };
        while !self.is_done() && !self.sees_any(DEFINITIONS) {
            if self.sees_keyword("END") && !self.sees_surplus_end() {
                self.eat_keyword("END");
                self.expect_keyword("APPLICATION");
                self.semicolon();
                return application;
            }
            if self.section(&mut application) {
                continue;
            }
            self.expected("`INPUTS`, `OUTPUTS`, `ROUTINE` or another section", SECTIONS);
            let meant = self.misspelt(SECTIONS);
            if let Some(keyword) = meant {
                self.tokens[self.at].text = keyword;
            }
            if meant.is_none() || !self.section(&mut application) {
                self.skip_to_section();
            }
        }
        self.unclosed(opening.span, "APPLICATION", "END APPLICATION;", self.peek().span);
        application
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

    fn section(&mut self, application: &mut Application<'a>) -> bool {
        let opening = self.peek();
        let followers = [SECTIONS, &["END"]].concat();
        if let Some(&(_, kind)) = RESOURCES.iter().find(|(keyword, _)| self.eat_keyword(keyword)) {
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

    /// A routine, a subroutine or an iterator, after its keyword.
    pub(super) fn routine(&mut self, opening: Token, kind: RoutineKind) -> Routine<'a> {
        const FOLLOWERS: &[&str] = &["VAR", "BUFFER", "BEGIN"];
        let name = self.name().unwrap_or(Name { text: "", span: opening.span });
        self.eat(";");
        let aliases = self.aliases();
        let (mut variables, mut buffers) = (Vec::new(), Vec::new());
        while self.eat_keyword("VAR") || self.eat_keyword("BUFFER") {
            self.declarations(FOLLOWERS, |parser, name| {
                if parser.eat("[") {
                    buffers.push((name, parser.expression()));
                    parser.expect("]");
                } else if parser.tokens[parser.at.saturating_sub(2)].text == "BUFFER" {
                    parser.expected("the buffer's size, like `[60]`", &[]);
                    buffers.push((name, parser.missing()));
                } else {
                    variables.push(name);
                }
            });
        }
        self.expect_keyword("BEGIN");
        let body = self.block();
        self.end(opening);
        Routine { name, kind, aliases, variables, buffers, body }
    }
}
