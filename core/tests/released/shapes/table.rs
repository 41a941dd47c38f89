//! The shapes of `plantroom_core::table`.

use super::*;

fn table_fields(this: table::Table) {
    let _: table::Row = this.header;
    let _: Vec<table::Row> = this.rows;
}

fn table_read(text: &str, is_header: impl Fn(&table::Row) -> bool) -> Option<table::Table> {
    table::Table::read(text, is_header)
}

fn table_number(this: &table::Table, cell: &str) -> Result<f64, String> {
    table::Table::number(this, cell)
}

fn table_traits(this: table::Table) -> impl Send + Clone + std::fmt::Debug {
    this
}

fn row_fields(this: table::Row) {
    let _: usize = this.line;
    let _: Vec<String> = this.cells;
}

fn row_cell<'this>(this: &'this table::Row, column: usize) -> &'this str {
    table::Row::cell(this, column)
}

fn row_error(this: &table::Row, message: impl Into<String>) -> table::LineError {
    table::Row::error(this, message)
}

fn row_traits(this: table::Row) -> impl Send + Clone + std::fmt::Debug + Default {
    this
}

fn line_error_fields(this: table::LineError) {
    let _: usize = this.line;
    let _: String = this.message;
}

fn line_error_traits(
    this: table::LineError,
) -> impl Send + Clone + std::fmt::Debug + PartialEq + std::fmt::Display {
    this
}
