//! Values for JavaScript libraries.

use wasm_bindgen::JsValue;

pub fn from_json(value: &serde_json::Value) -> JsValue {
    js_sys::JSON::parse(&value.to_string()).unwrap_or_default()
}

pub fn object(fields: &[(&str, JsValue)]) -> JsValue {
    let object = js_sys::Object::new().into();
    fields.iter().for_each(|(name, value)| set(&object, name, value));
    object
}

pub fn set(object: &JsValue, name: &str, value: &JsValue) {
    // It fails only on what is not an object.
    let _ = js_sys::Reflect::set(object, &name.into(), value);
}
