//! What all requests share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use axum::http::HeaderValue;
use tokio::sync::Semaphore;

use super::sign_in_limit::SignInLimit;
use crate::gateway::{Bearer, Gateway};

const MAX_SOCKETS: usize = 100;

pub struct Agent {
    pub gateway: Gateway,
    /// A permit for each WebSocket that may still be opened.
    pub sockets: Arc<Semaphore>,
    pub sign_in_limit: SignInLimit,
    /// The session behind each name and password that a WMPro tool has sent, by their hash. Such a
    /// tool sends its password with every request, and checking one is slow by design.
    pub basic_sessions: Mutex<HashMap<Bearer, Bearer>>,
    /// The other sites whose pages may connect.
    pub origins: Vec<HeaderValue>,
}

impl Agent {
    pub fn new(gateway: Gateway, origins: Vec<HeaderValue>) -> Self {
        Self {
            gateway,
            sockets: Arc::new(Semaphore::new(MAX_SOCKETS)),
            sign_in_limit: SignInLimit::default(),
            basic_sessions: Mutex::default(),
            origins,
        }
    }
}
