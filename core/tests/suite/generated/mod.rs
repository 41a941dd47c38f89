//! Batches and generated code give what the plain evaluator gives, second by second.

mod engine;
mod hosts;
mod random_code;
mod random_projects;
mod sleeping;
mod twins;
