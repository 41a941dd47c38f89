//! How a row's number becomes a value: its scale, offset, unit and decimals.

use plantroom_base::heading;
use plantroom_base::table::{NumberError, Row, Table};

use super::columns::Columns;
use super::error::{Question, RowError};
use super::factor::{Factor, power_of_ten};
use super::format::Format;
use super::meaning::{Answers, FactorUse, Meaning};
use crate::encoding::NumberType;

/// The most decimals that a list is believed to have.
const MAX_DECIMALS: u8 = 9;

const FACTOR_COLUMNS: [Meaning; 3] = [Meaning::Factor, Meaning::Multiplier, Meaning::Divisor];

/// value = raw × scale + offset
pub(super) struct Scaling<'r> {
    pub scale: f64,
    pub offset: f64,
    pub unit: &'r str,
    pub decimals: Option<u8>,
}

/// Reads the scaling of one list's rows.
pub(super) struct Scales<'a> {
    csv: &'a Table,
    columns: &'a Columns,
    answers: &'a Answers,
    /// A list that divides by 10 also divides by 0.1, so one factor in doubt puts its whole column in doubt.
    are_factors_in_doubt: bool,
    /// A column with a factor like -2 more likely holds powers of ten, and then even its 0 and 1 are in doubt.
    may_be_exponents: bool,
    /// Among factors like 10 and 100, `1.000` may be a thousand, even in a file that has no decimal comma.
    has_whole_factors: bool,
}

impl<'a> Scales<'a> {
    pub fn new(csv: &'a Table, columns: &'a Columns, answers: &'a Answers) -> Self {
        let mut scales = Self {
            csv,
            columns,
            answers,
            are_factors_in_doubt: false,
            may_be_exponents: false,
            has_whole_factors: false,
        };
        for row in &csv.rows {
            for meaning in FACTOR_COLUMNS {
                scales.has_whole_factors |= matches!(columns.cell(row, meaning), "10" | "100");
            }
            if let Ok((factor, _)) = Factor::read(columns.cell(row, Meaning::Factor), csv) {
                scales.are_factors_in_doubt |= factor.is_in_doubt();
                scales.may_be_exponents |= matches!(factor, Factor::Bare(..0.0));
            }
        }
        scales
    }

    pub fn read<'r>(&self, row: &'r Row, format: &Format) -> Result<Scaling<'r>, RowError> {
        if format.text_length.is_some() || format.bit.is_some() {
            return Ok(Scaling { scale: 1.0, offset: 0.0, unit: "", decimals: None });
        }
        let (in_unit, mut unit) = Factor::in_unit(self.columns.cell(row, Meaning::Unit), self.csv)?;
        let mut of_columns = power_of_ten(self.number(row, Meaning::Exponent)?.unwrap_or(0.0));
        for meaning in FACTOR_COLUMNS {
            let cell = self.columns.cell(row, meaning);
            if cell.is_empty() {
                continue;
            }
            if cell == "1.000" && self.has_whole_factors {
                let whole = "1000".to_owned();
                let decimal = cell.to_owned();
                return Err(NumberError::Ambiguous { cell: cell.to_owned(), whole, decimal }.into());
            }
            let (factor, own_unit) = Factor::read(cell, self.csv)?;
            of_columns *= self.scale_of(factor, meaning)?;
            if unit.is_empty() {
                unit = own_unit;
            }
        }
        let of_unit = in_unit.map_or(Ok(1.0), |factor| self.scale_of(factor, Meaning::Unit))?;
        let mut scale = one_scale(of_columns, of_unit)?;
        let decimals = self.decimals(row)?;
        if let Some(decimals) = decimals {
            scale = self.with_decimals(scale, decimals, format)?;
        }
        if !scale.is_normal() {
            return Err(RowError::ZeroScale);
        }
        let offset = self.number(row, Meaning::Offset)?.unwrap_or(0.0);
        Ok(Scaling { scale, offset, unit, decimals })
    }

    /// What a factor in the column of `meaning` multiplies by.
    fn scale_of(&self, factor: Factor, meaning: Meaning) -> Result<f64, RowError> {
        let number = match factor {
            Factor::Certain(scale) => return Ok(scale),
            Factor::Bare(number) => number,
        };
        let column = self.columns.find(meaning).unwrap_or_default();
        let heading = heading::label(&self.csv.header, column);
        let is_in_doubt = match meaning {
            Meaning::Multiplier => return Ok(number),
            Meaning::Divisor => return Ok(1.0 / number),
            Meaning::Factor if self.may_be_exponents => {
                return Err(RowError::Open(Question::Exponent { heading, column }));
            }
            Meaning::Factor => self.are_factors_in_doubt,
            _ => factor.is_in_doubt(),
        };
        match self.answers.factor {
            Some(FactorUse::Divide) => Ok(1.0 / number),
            None if is_in_doubt && number != 1.0 => {
                Err(RowError::Open(Question::Factor { heading }))
            }
            _ => Ok(number),
        }
    }

    fn decimals(&self, row: &Row) -> Result<Option<u8>, RowError> {
        let Some(number) = self.number(row, Meaning::Decimals)? else { return Ok(None) };
        let decimals = number as u8;
        if f64::from(decimals) != number || decimals > MAX_DECIMALS {
            let cell = self.columns.cell(row, Meaning::Decimals).to_owned();
            return Err(RowError::NotDecimals(cell));
        }
        Ok(Some(decimals))
    }

    /// A whole number with decimals and no scale is either meant to be divided, or shown with zeros.
    fn with_decimals(&self, scale: f64, decimals: u8, format: &Format) -> Result<f64, RowError> {
        let Some(column) = self.columns.find(Meaning::Decimals) else { return Ok(scale) };
        let is_whole = !matches!(format.number, None | Some(NumberType::F32 | NumberType::F64));
        match self.columns.0[column] {
            _ if !is_whole || decimals == 0 => Ok(scale),
            Meaning::ImpliedDecimals => one_scale(scale, power_of_ten(-f64::from(decimals))),
            Meaning::Decimals if scale == 1.0 => {
                let heading = heading::label(&self.csv.header, column);
                Err(RowError::Open(Question::Decimals { heading, column }))
            }
            _ => Ok(scale),
        }
    }

    fn number(&self, row: &Row, meaning: Meaning) -> Result<Option<f64>, NumberError> {
        match self.columns.cell(row, meaning) {
            "" => Ok(None),
            cell => self.csv.parse_number(cell).map(Some),
        }
    }
}

/// A list may say one scale twice, as in `0.1` beside `0.1 V`. Two that differ may or may not both apply.
fn one_scale(first: f64, second: f64) -> Result<f64, RowError> {
    if first == 1.0 {
        Ok(second)
    } else if second == 1.0 || first == second {
        Ok(first)
    } else {
        Err(RowError::TwoScales(first, second))
    }
}
