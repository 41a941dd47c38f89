//! The failure table as a web page that stands alone and prints well, for the handover.

use super::failure_table::{FailureRow, FailureTable};
use crate::report::escaped;

const STYLE: &str =
    "body { font: 15px/1.45 system-ui, sans-serif; color: #1c2128; max-width: 62rem;
  margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; width: 100% }
th, td { border: 1px solid #b9c0c9; padding: 0.4rem 0.6rem; text-align: left; vertical-align: top }
thead th { background: #eef1f4 }
tr { break-inside: avoid }
td p { margin: 0 }
.untold { color: #a3160b; font-weight: 700 }
.muted { color: #59626e }";

impl FailureTable {
    /// It needs no other file, and has no script.
    pub fn to_page(&self) -> String {
        let title = escaped(&format!("{}: what happens when a part fails", self.project));
        let version = escaped(&self.version);
        let method = escaped(&self.method());
        let verdict = match self.untold() {
            0 => "<p>No failure left an output on without an alarm.</p>".to_owned(),
            count => format!(
                r#"<p class="untold">⚠ Failures that leave an output on without an alarm: {count}.</p>"#
            ),
        };
        let rows: String = self.rows.iter().map(table_row).collect();
        format!(
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{STYLE}
</style>
<h1>{title}</h1>
{verdict}
<table>
<thead><tr><th>Failure</th><th>Alarm</th><th>Outputs</th></tr></thead>
<tbody>
{rows}</tbody>
</table>
<p class="muted">{method}</p>
<p class="muted">This is a simulation of version {version} of the project. It does not replace a test on site.</p>
</html>
"#
        )
    }
}

fn table_row(row: &FailureRow) -> String {
    let mut outputs = String::new();
    for output in row.affected() {
        let text = escaped(&format!("{} {}", output.name, output.words()));
        if output.stays_on_untold() {
            outputs += &format!(r#"<p class="untold">⚠ {text}</p>"#);
        } else {
            outputs += &format!("<p>{text}</p>");
        }
    }
    let failure = escaped(&row.failure);
    let alarms = escaped(&row.telling());
    let unaffected = escaped(&row.unaffected());
    format!(
        "<tr><th scope=\"row\">{failure}</th><td>{alarms}</td>\
         <td>{outputs}<p class=\"muted\">{unaffected}</p></td></tr>\n"
    )
}
