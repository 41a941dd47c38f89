//! Values for JavaScript libraries, which take their options as plain objects.

use wasm_bindgen::JsValue;

/// For options that are only data.
pub fn from_json(value: &serde_json::Value) -> JsValue {
    js_sys::JSON::parse(&value.to_string()).unwrap_or_default()
}

/// For options that hold functions or elements, which JSON cannot.
pub fn object(fields: &[(&str, JsValue)]) -> JsValue {
    let object = js_sys::Object::new().into();
    for (name, value) in fields {
        set(&object, name, value);
    }
    object
}

pub fn set(object: &JsValue, name: &str, value: &JsValue) {
    // It fails only on what is not an object.
    let _ = js_sys::Reflect::set(object, &name.into(), value);
}
