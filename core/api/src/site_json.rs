//! A calendar, a curve or the holidays as JSON that has the project file's keys.

use plantroom_assist::edit::{Array, InlineTable, Value, number_value};
use plantroom_model::app::{SiteSetting, SiteSettingKind};
use plantroom_model::manifest::InvalidKeys;
use serde_json::{Map, Value as Json};

/// Why JSON gives no setting.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SiteJsonError {
    #[error("send an object like `{example}`")]
    NotAnObject { example: &'static str },
    #[error("`{key}` holds a null; give a value, or leave it out")]
    Null { key: String },
    #[error(transparent)]
    Keys(#[from] InvalidKeys),
}

pub fn read(kind: SiteSettingKind, json: &Json) -> Result<SiteSetting, SiteJsonError> {
    let Json::Object(object) = json else {
        return Err(SiteJsonError::NotAnObject { example: example(kind) });
    };
    Ok(SiteSetting::from_keys(kind, &keys_to_toml(object)?)?)
}

/// [`read`] gives the same setting back.
pub fn write(setting: &SiteSetting) -> Json {
    keys_to_json(&setting.to_keys())
}

fn example(kind: SiteSettingKind) -> &'static str {
    match kind {
        SiteSettingKind::Calendar => {
            r#"{"week": [{"days": "Mon-Fri", "from": "07:00", "to": "17:00"}]}"#
        }
        SiteSettingKind::Curve => r#"{"points": [[-20, 60], [15, 20]]}"#,
        SiteSettingKind::Holidays => r#"{"12-25": "Sun"}"#,
    }
}

fn keys_to_toml(object: &Map<String, Json>) -> Result<InlineTable, SiteJsonError> {
    let mut table = InlineTable::new();
    for (key, value) in object {
        table.insert(key, to_toml(value, key)?);
    }
    Ok(table)
}

/// `key` is what the value stands under.
fn to_toml(json: &Json, key: &str) -> Result<Value, SiteJsonError> {
    Ok(match json {
        Json::Null => return Err(SiteJsonError::Null { key: key.to_owned() }),
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => number_value(number.as_f64().unwrap_or(f64::NAN)),
        Json::String(text) => text.into(),
        Json::Array(items) => {
            items.iter().map(|item| to_toml(item, key)).collect::<Result<Array, _>>()?.into()
        }
        Json::Object(object) => keys_to_toml(object)?.into(),
    })
}

fn keys_to_json(table: &InlineTable) -> Json {
    table.iter().map(|(key, value)| (key, to_json(value))).collect()
}

fn to_json(value: &Value) -> Json {
    match value {
        Value::String(text) => text.value().as_str().into(),
        Value::Integer(number) => (*number.value()).into(),
        Value::Float(number) => (*number.value()).into(),
        Value::Boolean(flag) => (*flag.value()).into(),
        Value::Datetime(moment) => moment.value().to_string().into(),
        Value::Array(items) => items.iter().map(to_json).collect(),
        Value::InlineTable(table) => keys_to_json(table),
    }
}
