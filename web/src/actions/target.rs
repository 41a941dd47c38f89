//! Changing the target. Only the user does that, so an action that needs the other one asks first.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

use super::connect::ask_to_connect;
use crate::feed::LinkState;
use crate::ide::{Ide, Target};

/// For a button that says that it changes the target.
pub fn choose_target(ide: Ide, target: Target) {
    ide.target.set(target);
    if target == Target::Gateway && ide.gateway.link.get_untracked() == LinkState::Off {
        ask_to_connect(ide);
    }
}

/// Does something that can only be watched on the simulator: at once, or when the user has agreed to go there.
pub fn on_simulator(ide: Ide, action: impl Fn() + Send + Sync + 'static) {
    if ide.target.get_untracked() == Target::Simulator {
        action();
    } else {
        ask_to_switch(ide, Arc::new(action));
    }
}

fn ask_to_switch(ide: Ide, action: Arc<dyn Fn() + Send + Sync>) {
    let switch = move || {
        ide.target.set(Target::Simulator);
        let action = Arc::clone(&action);
        // It may open a dialog of its own, so it waits until this one has closed.
        set_timeout(move || action(), Duration::ZERO);
        std::future::ready(Ok(()))
    };
    let text = "This runs on the simulator. The window then shows simulated values, and the plant runs on.";
    ide.dialogs.confirm("Switch to the simulator?".to_owned(), text, "Switch", switch);
}
