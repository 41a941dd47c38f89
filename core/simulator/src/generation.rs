//! Has an app run on generated code, where the host can compile WebAssembly.

use plantroom_codegen::{self as codegen, Engine};
use plantroom_model::app::VerifiedApp;
use plantroom_runtime::{annotations, batch_of};

/// From its next tick on, every simulation of `app` runs generated code, unless a debugger watches it.
///
/// The results stay the same. Only the first call for an app does any work, and where the engine refuses, the app
/// goes on as before.
pub fn generate_code(app: &VerifiedApp, engine: &dyn Engine) {
    let functions = || codegen::for_functions(&app.code, &annotations(app), engine);
    app.runnable().fused.generate_once(functions);
    if let Some(batch) = batch_of(app) {
        batch.fused.generate_once(|| codegen::for_batch(batch, engine));
    }
}

/// Whether any of the app runs on generated code.
pub(crate) fn is_generated(app: &VerifiedApp) -> bool {
    let has_in_batch = app.planned_batch().is_some_and(|batch| batch.fused.has_generated_code());
    has_in_batch || app.runnable().fused.has_generated_code()
}
