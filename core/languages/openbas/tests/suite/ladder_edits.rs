//! Edits of the ladder, and what they make of the script.

use plantroom_core::openbas::ladder::{
    Arrow, Edit, EditError, Element, Field, Item, Kind, Ladder, Selection, Side,
};
use plantroom_core::project::Project;
use plantroom_testbench::bench::{Bench, report};

use crate::scripts::script;

const PATH: &str = "script_1.txt";

/// A project on the ladder, with the selection that each edit leaves.
struct Sheet {
    project: Project,
    selection: Option<Selection>,
}

impl Sheet {
    fn of(text: &str) -> Self {
        Self { project: script(text), selection: None }
    }

    fn select(&mut self, rung: usize, item: Item) -> &mut Self {
        self.selection = Some(Selection::of(rung, item));
        self
    }

    #[track_caller]
    fn edit(&mut self, edit: Edit) -> &mut Self {
        let edited = edit.apply(&self.project, PATH, self.selection).unwrap();
        self.project = edited.project;
        self.selection = edited.selection;
        self
    }

    #[track_caller]
    fn insert(&mut self, side: Side, kind: Kind, operand: &str) -> &mut Self {
        self.edit(Edit::Insert(side, Element::new(kind, operand)))
    }

    #[track_caller]
    fn refusal(&self, edit: Edit) -> EditError {
        edit.apply(&self.project, PATH, self.selection).unwrap_err()
    }

    fn text(&self) -> &str {
        &self.project.files[PATH]
    }

    fn ladder(&self) -> Ladder {
        Ladder::of(&self.project, PATH)
    }
}

fn new_rung(kind: Kind, operand: &str) -> Edit {
    Edit::AddRung(Side::After, Element::new(kind, operand))
}

#[test]
fn an_empty_script_is_built_up_to_a_motor_starter_with_a_delay() {
    let mut sheet = Sheet::of("");
    sheet
        .edit(new_rung(Kind::Coil, "MOTOR = BO_1"))
        .insert(Side::After, Kind::Contact, "GO = BI_1")
        .insert(Side::Below, Kind::Contact, "MOTOR")
        .select(0, Item::Rung)
        .insert(Side::After, Kind::NegatedContact, "HALT = BI_2")
        .edit(Edit::Insert(Side::After, Element::new(Kind::OnDelay, "RUN_UP = TMR_1").with("2.5")))
        .edit(new_rung(Kind::Coil, "BO_2"))
        .insert(Side::After, Kind::Contact, "RUN_UP")
        .edit(Edit::Comment("The valve opens late.".to_owned()));
    assert_eq!(
        sheet.text(),
        "DEFINE BO_1 = MOTOR\nDEFINE BI_1 = GO\nDEFINE BI_2 = HALT\nDEFINE TMR_1 = RUN_UP\n\
         RUN_UP = TIMER 1 ADI_1 25 SEC_1_10\n\
         IF GO IS ON OR MOTOR IS ON AND HALT IS OFF THEN MOTOR = ON ALSO RUN RUN_UP ELSE MOTOR = OFF \
         ALSO LOAD RUN_UP\n\
         // The valve opens late.\n\
         IF RUN_UP = 0 THEN BO_2 = ON ELSE BO_2 = OFF\n"
    );
    assert_eq!(report(&sheet.project), "");
    let mut bench = Bench::of(&sheet.project);
    assert_eq!(bench.put("GO", 1.0).run(1).put("GO", 0.0).run(1).read("MOTOR BO_2"), [1.0, 0.0]);
    assert_eq!(bench.run(1).read("MOTOR BO_2"), [1.0, 1.0]);
    assert_eq!(bench.put("HALT", 1.0).run(1).read("MOTOR BO_2"), [0.0, 0.0]);
}

#[test]
fn a_branch_away_from_the_rail_gets_a_line_of_its_own_and_loses_it_again() {
    let plain = "  IF BI_1 IS CLOSED AND BI_2 THEN SET BO_1 // stays\r\nRES_BIT_255 = BI_4\r\n";
    let mut sheet = Sheet::of(plain);
    sheet.select(0, Item::Test(1)).insert(Side::Below, Kind::Contact, "BI_3");
    assert_eq!(
        sheet.text(),
        "  IF BI_2 OR BI_3 IS ON THEN RES_BIT_254 = ON ELSE RES_BIT_254 = OFF // branch of the rung below\r\n  \
         IF BI_1 IS CLOSED AND RES_BIT_254 IS ON THEN SET BO_1 // stays\r\nRES_BIT_255 = BI_4\r\n"
    );
    assert_eq!(sheet.ladder().rungs.len(), 2);
    assert_eq!(sheet.selection, Some(Selection::of(0, Item::Test(2))));
    let own_bit = Edit::Insert(Side::After, Element::new(Kind::Contact, "RES_BIT_254"));
    assert_eq!(sheet.refusal(own_bit), EditError::BitOfBranch("RES_BIT_254".to_owned()));
    assert_eq!(sheet.edit(Edit::Delete).text(), plain);
}

#[test]
fn a_branch_line_whose_bit_is_used_elsewhere_is_a_rung_of_its_own() {
    let text = "IF BI_2 OR BI_3 THEN RES_BIT_9 = ON ELSE RES_BIT_9 = OFF // branch of the rung below\n\
        IF BI_1 AND RES_BIT_9 THEN SET BO_1\n";
    assert_eq!(Sheet::of(text).ladder().rungs.len(), 1);
    assert_eq!(Sheet::of(&format!("{text}BO_2 = RES_BIT_9")).ladder().rungs.len(), 3);
}

#[test]
fn a_branch_goes_around_a_selected_stretch() {
    let mut sheet = Sheet::of("IF BI_1 AND BI_2 AND BI_3 THEN SET BO_1");
    let second = Selection::of(0, Item::Test(1));
    sheet.selection = Some(Selection::of(0, Item::Test(0)).extended_to(second));
    sheet.insert(Side::Below, Kind::NegatedContact, "BI_4");
    assert_eq!(sheet.text(), "IF BI_1 AND BI_2 OR BI_4 IS OFF AND BI_3 THEN SET BO_1");

    // From inside the branching to the contact after it, the stretch takes in all of the branching.
    let stretch = second.extended_to(Selection::of(0, Item::Test(3)));
    assert_eq!(stretch.tests(&sheet.ladder().rungs[0]), Some(0..=3));
    sheet.selection = Some(stretch);
    assert_eq!(sheet.edit(Edit::Delete).text(), "SET BO_1");
}

#[test]
fn a_formula_keeps_its_form_while_it_can_and_a_latch_computes_the_same_as_an_if() {
    let mut sheet = Sheet::of("BO_1 = AND BI_1 BI_2\nBO_2 = START BI_1 STOP BI_2\n");
    sheet.select(0, Item::Test(1)).insert(Side::After, Kind::Contact, "BI_3");
    assert!(sheet.text().starts_with("BO_1 = AND BI_1 BI_2 BI_3\n"), "{}", sheet.text());
    sheet.edit(Edit::Negate).select(1, Item::Rung).insert(Side::After, Kind::Good, "BI_1");
    assert_eq!(
        sheet.text(),
        "IF BI_1 IS ON AND BI_2 IS ON AND BI_3 IS OFF THEN BO_1 = ON ELSE BO_1 = OFF\n\
         IF BI_1 IS ON OR BO_2 IS ON AND BI_2 IS OFF AND BI_1 IS GOOD THEN BO_2 = ON ELSE BO_2 = OFF\n"
    );
}

#[test]
fn a_comment_inside_a_statement_outlasts_an_edit() {
    let mut sheet = Sheet::of("IF AI_1 > ADF_1 * 2 \\ // too warm\n  THEN SET BO_1 // cools\n");
    sheet.select(0, Item::Test(0)).edit(Edit::Negate);
    assert_eq!(sheet.text(), "// too warm\nIF AI_1 <= ADF_1 * 2 THEN SET BO_1 // cools\n");
}

#[test]
fn new_words_are_in_the_scripts_language_and_new_names_join_the_others() {
    let files = [("script_def.txt", "GERMAN\nDEFINIEREN BE_1 = TUER"), (PATH, "")];
    let mut sheet = Sheet { project: Project::of(files), selection: None };
    sheet.edit(new_rung(Kind::Set, "LICHT = BO_1")).insert(Side::After, Kind::Contact, "tuer");
    assert_eq!(sheet.text(), "OB tuer IST EINSCHALT DANN SETZEN LICHT\n");
    assert_eq!(
        sheet.project.files["script_def.txt"],
        "GERMAN\nDEFINIEREN BE_1 = TUER\nDEFINIEREN BA_1 = LICHT\n"
    );
}

#[test]
fn a_delays_time_is_changed_on_its_timers_line_alone() {
    let text =
        "TMR_1  = TIMER 1 ADI_7 30 SECONDS // slow\nif BI_1 then run TMR_1 else load TMR_1\n";
    let mut sheet = Sheet::of(text);
    let delay = |seconds| Edit::Replace(Element::new(Kind::OnDelay, "TMR_1").with(seconds));
    sheet.select(1, Item::Output(0)).edit(delay("45 s"));
    assert_eq!(sheet.text(), text.replace("30", "45"));
    for wrong in ["0", "0.25", "10000", "soon", "NaN", ""] {
        assert_eq!(sheet.refusal(delay(wrong)), EditError::WrongTime, "{wrong}");
    }
}

#[test]
fn a_rung_moves_and_goes_with_its_comment_and_a_mail_with_its_subject() {
    let mail = "// Tell someone.\nE_MAIL BI_1 TO a@example.com\nE_MAIL E_MAIL_SUBJECT Hot\n";
    let mut sheet = Sheet::of(&format!("[TOP]\n{mail}\nSET BO_1"));
    sheet.select(0, Item::Rung).edit(Edit::MoveRung(1));
    assert_eq!(sheet.text(), format!("[TOP]\n\nSET BO_1\n{mail}"));
    assert_eq!(sheet.refusal(Edit::MoveRung(2)), EditError::NoFurther);
    assert_eq!(sheet.edit(Edit::Delete).text(), "[TOP]\n\nSET BO_1\n");
}

#[test]
fn a_new_rung_goes_before_the_end_and_none_is_left_behind_it() {
    let mut sheet = Sheet::of("CALL S\nEND\nSUB_BEGIN [S]\nSET BO_1\nSUB_END\n");
    sheet.edit(new_rung(Kind::Reset, "BO_2"));
    assert!(sheet.text().starts_with("CALL S\nRESET BO_2\nEND\n"), "{}", sheet.text());
    assert_eq!(sheet.refusal(Edit::MoveRung(2)), EditError::Unreachable);
    assert_eq!(
        sheet.refusal(new_rung(Kind::Action, "TREND AI_1 INTERVAL_MINUTES 5")),
        EditError::NotARung
    );
}

#[test]
fn a_jump_needs_its_label_and_stays_the_last_output() {
    let mut sheet = Sheet::of("IF BI_1 THEN SET BO_1\nSET BO_2\nSET BO_3\n");
    let jump = |side| Edit::Insert(side, Element::new(Kind::Action, "JUMP LATE"));
    sheet.select(0, Item::Output(0));
    assert!(sheet.refusal(jump(Side::After)).to_string().contains("there is no label `[LATE]`"));
    sheet.select(2, Item::Rung).edit(Edit::Label("LATE".to_owned())).select(0, Item::Output(0));
    assert_eq!(sheet.refusal(jump(Side::Before)), EditError::AfterJump);
    sheet.edit(jump(Side::After)).select(0, Item::Rung).insert(Side::After, Kind::Coil, "BO_4");
    assert_eq!(
        sheet.text(),
        "IF BI_1 THEN SET BO_1 ALSO BO_4 = ON ALSO JUMP LATE ELSE BO_4 = OFF\nSET BO_2\n[LATE]\nSET BO_3\n"
    );
}

#[test]
fn what_cannot_be_written_is_refused_with_its_reason() {
    let mut sheet = Sheet::of(
        "DEFINE BO_1 = FAN\nIF BI_1 THEN SET FAN ELSE AO_1 = 0\nBO_2 = HYSTERESIS 18 20 AI_1\n\
         BO_3 = SCHEDULE WEEK {MTWTF---} ON {7:00} OFF {17:00}\n",
    );
    for (rung, item, kind, operand, reason) in [
        (
            1,
            Item::Rung,
            Kind::Contact,
            "AI_1",
            "`AI_1` is an analog input, but a contact needs a bit",
        ),
        (1, Item::Rung, Kind::Coil, "BI_2", "an input cannot be written"),
        (1, Item::Rung, Kind::Coil, "PUMP", "write `PUMP = BO_4`"),
        (1, Item::Rung, Kind::Coil, "PUMP = BO_1", "`BO_1` is called `FAN` already"),
        (1, Item::Rung, Kind::Reset, "BO_1", "`BO_1` is an output of this rung already"),
        (1, Item::Rung, Kind::Contact, " ", "fill in “Operand”"),
        (1, Item::Rung, Kind::Contact, "BI_2 OR BI_3", "`OR` cannot stand in “Operand”"),
        (1, Item::Rung, Kind::Action, "SET BO_9 ELSE END", "`ELSE` cannot stand in “Text”"),
        (1, Item::Rung, Kind::Action, "SET BO_9 // x", "`// x` cannot stand in “Text”"),
        (1, Item::Output(1), Kind::Coil, "BO_9", "cannot stand behind `ELSE`"),
        (2, Item::Rung, Kind::Contact, "BI_2", "as one whole"),
    ] {
        let edit = Edit::Insert(Side::After, Element::new(kind, operand));
        let refusal = sheet.select(rung, item).refusal(edit).to_string();
        assert!(refusal.contains(reason), "{operand}: {refusal}");
    }
    assert_eq!(sheet.select(1, Item::Output(0)).refusal(Edit::Delete), EditError::LastOutput);
    assert_eq!(sheet.refusal(Edit::MoveRung(0)), EditError::ScheduleOrder);
    assert_eq!(sheet.select(7, Item::Rung).refusal(Edit::Delete), EditError::NothingSelected);
}

#[test]
fn a_whole_statement_is_edited_as_text_even_beside_an_error() {
    let mut sheet = Sheet::of("BO_1 = NOTHING\nBO_2 = HYSTERESIS 18 \\\n 20 AI_1\n");
    assert_eq!(sheet.ladder().rungs[0].parts[0].element.operand, "BO_2 = HYSTERESIS 18 20 AI_1");
    let statement = Element::new(Kind::Statement, "BO_2 = HYSTERESIS 19 20 AI_1");
    sheet.select(0, Item::Test(0)).edit(Edit::Replace(statement));
    assert_eq!(sheet.text(), "BO_1 = NOTHING\nBO_2 = HYSTERESIS 19 20 AI_1\n");
}

#[test]
fn completion_offers_what_fits_and_a_free_object_for_a_new_name() {
    let ladder = Sheet::of(
        "DEFINE BI_1 = PUMP_RUNS\nDEFINE BO_1 = PUMP_1\nDEFINE AI_1 = PUMP_BAR\n\
         PUMP_1 = ALTERNATE PV PUMP_BAR SP 3 PB 1 EEPROM ADF_1 ALT_STAGES 2\n",
    )
    .ladder();
    let offered = |kind, field, typed| {
        let completion = ladder.complete(kind, field, typed);
        let texts: Vec<_> = completion.suggestions.into_iter().map(|one| one.text).collect();
        (texts.join(", "), completion.is_needed)
    };
    // The alternator has the outputs after its first one too.
    let for_coil = "PUMP_1, pump = BO_9, pump = RES_BIT_1";
    assert_eq!(offered(Kind::Coil, Field::Operand, "pump"), (for_coil.to_owned(), true));
    assert_eq!(
        offered(Kind::Contact, Field::Operand, "PUMP_RUNS"),
        ("PUMP_RUNS".to_owned(), false)
    );
    assert_eq!(
        offered(Kind::Assignment, Field::Setting, "2 * bar"),
        ("2 * PUMP_BAR".to_owned(), true)
    );
    assert_eq!(offered(Kind::Greater, Field::Setting, "1"), (String::new(), false));
}

#[test]
fn the_arrow_keys_reach_every_part() {
    let rungs = Sheet::of("IF BI_1 OR BI_2 AND BI_3 THEN SET BO_1 ALSO SET BO_2\nBO_3 = BI_1")
        .ladder()
        .rungs;
    let mut selection = Selection::of(0, Item::Rung);
    for (arrow, rung, item) in [
        (Arrow::Right, 0, Item::Test(0)),
        (Arrow::Right, 0, Item::Test(2)),
        (Arrow::Right, 0, Item::Output(0)),
        (Arrow::Down, 0, Item::Output(1)),
        (Arrow::Left, 0, Item::Test(1)),
        (Arrow::Down, 1, Item::Test(0)),
        (Arrow::Left, 1, Item::Rung),
        (Arrow::Up, 0, Item::Rung),
    ] {
        selection = selection.moved(arrow, &rungs);
        assert_eq!(selection, Selection::of(rung, item), "{arrow:?}");
    }
}
