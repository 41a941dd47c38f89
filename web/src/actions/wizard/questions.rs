//! The wizard's second dialog: one application's questions, and the points that the answers need.

use leptos::prelude::*;
use plantroom_core::openbas::wizard::{Answers, Application, Point, Question};

use super::fields::{PointRow, question_field};
use crate::ide::Ide;
use crate::widgets::FormDialog;

/// The application's questions in order, each with the answer that stands in its field.
#[derive(Clone, Copy)]
struct Questionnaire(StoredValue<Vec<(Question, RwSignal<String>)>>);

/// Its list of inputs and outputs follows the answers as they are typed.
#[component]
pub fn QuestionsDialog(ide: Ide, application: Application) -> impl IntoView {
    let title = application.title.clone();
    let questionnaire = Questionnaire::new(&application.questions);
    let application = StoredValue::new(application);
    let answers = Memo::new(move |_| questionnaire.answers());
    // While an answer is half typed, the list stays as it was.
    let points = Memo::new(move |old: Option<&Vec<Point>>| {
        let points = application.read_value().terminals(&answers.read());
        points.unwrap_or_else(|_| old.cloned().unwrap_or_default())
    });
    // They are kept apart from the rows, which are drawn again whenever the points change.
    let point_answers = StoredValue::new(Answers::new());
    let create = move || async move {
        let mut answers = answers.get_untracked();
        answers.extend(answers_in_use(point_answers.get_value(), &points.read_untracked()));
        let project = application.read_value().project(&answers)?;
        ide.workspace.create(project);
        Ok(())
    };
    let groups = questionnaire.groups().into_iter().map(move |name| questionnaire.group_view(name));
    let point_rows = move || {
        let row = |point| view! { <PointRow point answers=point_answers /> };
        points.get().into_iter().map(row).collect_view()
    };
    view! {
        <FormDialog title action="Create" class="wizard" on_submit=create>
            <div class="questions">
                {groups.collect_view()} <fieldset hidden=move || points.read().is_empty()>
                    <legend>"Inputs and outputs"</legend>
                    <table class="rows">
                        <tbody>{point_rows}</tbody>
                    </table>
                </fieldset>
            </div>
        </FormDialog>
    }
}

impl Questionnaire {
    fn new(questions: &[Question]) -> Self {
        let with_default =
            |question: &Question| (question.clone(), RwSignal::new(question.default.clone()));
        Self(StoredValue::new(questions.iter().map(with_default).collect()))
    }

    /// False where another answer makes the question pointless.
    fn applies(self, question: &Question) -> bool {
        let Some((key, answer)) = &question.unless else { return true };
        let questions = self.0.read_value();
        !questions.iter().any(|(other, given)| other.key == *key && *given.read() == *answer)
    }

    fn answers(self) -> Answers {
        let mut answers = Answers::new();
        for (question, answer) in self.0.read_value().iter() {
            if self.applies(question) {
                answers.insert(question.key.clone(), answer.get());
            }
        }
        answers
    }

    /// In the order of their first questions.
    fn groups(self) -> Vec<String> {
        let mut groups = Vec::new();
        for (question, _) in self.0.read_value().iter() {
            if !groups.contains(&question.group) {
                groups.push(question.group.clone());
            }
        }
        groups
    }

    fn group_view(self, name: String) -> impl IntoView {
        let field = move |(question, answer): (Question, RwSignal<String>)| {
            let shown = question.clone();
            view! { <Show when=move || self.applies(&question)>{question_field(&shown, answer)}</Show> }
        };
        let own = self.0.get_value().into_iter().filter(|(question, _)| question.group == name);
        let fields = own.map(field).collect_view();
        view! {
            <fieldset>
                <legend>{name}</legend>
                <div class="fields four">{fields}</div>
            </fieldset>
        }
    }
}

/// Leaves out blank answers, and those for points that are gone. A key is like `name.POINT`.
fn answers_in_use(mut answers: Answers, points: &[Point]) -> Answers {
    answers.retain(|key, answer| {
        let point_name = key.split('.').nth(1);
        !answer.trim().is_empty() && points.iter().any(|point| point_name == Some(&point.name))
    });
    answers
}
