//! Where the errors of every module meet on their way to the user.
//!
//! Each module words its own errors in an enum. A dialog or a toast only shows the words, so it
//! takes any error, and is compiled once and not once for each kind.

/// Any error, on its way to a dialog or a toast.
pub type Failure = Box<dyn std::error::Error>;
