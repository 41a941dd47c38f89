//! The code of each operator. It must give the same bits as the VM's `apply`.

use plantroom_vm::{Binary, HUGE, Unary};
use wasm_encoder::{BlockType, InstructionSink};

use crate::interface::Imported;

/// Where an operand's value is.
#[derive(Clone, Copy)]
pub enum Operand {
    Constant(f64),
    Local(u32),
    /// A 1 or a 0, which stands as an `f64` in one local and as an `i32` in another.
    Truth {
        number: u32,
        flag: u32,
    },
}

/// What an operator has left on the stack.
#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    /// An `i32` that is 1 or 0.
    Flag,
    Finite,
    /// A number that must be mended if it has overflowed or is undefined.
    Raw,
}

impl Operand {
    pub fn push(self, sink: &mut InstructionSink) {
        match self {
            Self::Constant(value) => sink.f64_const(value.into()),
            Self::Local(number) | Self::Truth { number, .. } => sink.local_get(number),
        };
    }

    /// Pushes an `i32` that is 1 where the value is not 0.
    pub fn push_flag(self, sink: &mut InstructionSink) {
        match self {
            Self::Constant(value) => sink.i32_const((value != 0.0).into()),
            Self::Local(number) => sink.local_get(number).f64_const(0.0.into()).f64_ne(),
            Self::Truth { flag, .. } => sink.local_get(flag),
        };
    }

    /// Pushes its whole part as an `i64`, which saturates as Rust's `as` does.
    fn push_whole(self, sink: &mut InstructionSink) {
        self.push(sink);
        sink.i64_trunc_sat_f64_s();
    }
}

pub fn unary(sink: &mut InstructionSink, operator: Unary, x: Operand) -> Outcome {
    match operator {
        Unary::Not => {
            x.push_flag(sink);
            sink.i32_eqz();
            Outcome::Flag
        }
        Unary::Negate | Unary::Abs | Unary::Floor | Unary::Ceil => {
            x.push(sink);
            match operator {
                Unary::Negate => sink.f64_neg(),
                Unary::Abs => sink.f64_abs(),
                Unary::Floor => sink.f64_floor(),
                _ => sink.f64_ceil(),
            };
            Outcome::Finite
        }
        Unary::Sqrt => {
            x.push(sink);
            sink.f64_sqrt();
            Outcome::Raw
        }
        Unary::Float32 => {
            x.push(sink);
            sink.f32_demote_f64().f64_promote_f32();
            Outcome::Raw
        }
        Unary::Signed32 => {
            x.push_whole(sink);
            sink.i32_wrap_i64().f64_convert_i32_s();
            Outcome::Finite
        }
        Unary::Unsigned32 => {
            x.push_whole(sink);
            sink.i32_wrap_i64().f64_convert_i32_u();
            Outcome::Finite
        }
        _ => {
            sink.i32_const(operator as i32);
            x.push(sink);
            sink.call(Imported::Unary as u32);
            Outcome::Finite
        }
    }
}

pub fn binary(sink: &mut InstructionSink, operator: Binary, x: Operand, y: Operand) -> Outcome {
    match operator {
        Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide => {
            arithmetic(sink, operator, x, y);
            Outcome::Raw
        }
        Binary::Min | Binary::Max => {
            // WebAssembly's own would pick another of two zeros.
            for operand in [y, x, y, x] {
                operand.push(sink);
            }
            match operator {
                Binary::Min => sink.f64_lt().select(),
                _ => sink.f64_gt().select(),
            };
            Outcome::Finite
        }
        Binary::BitAnd | Binary::BitOr | Binary::BitXor | Binary::Multiply32 => {
            x.push_whole(sink);
            y.push_whole(sink);
            match operator {
                Binary::BitAnd => sink.i64_and().f64_convert_i64_s(),
                Binary::BitOr => sink.i64_or().f64_convert_i64_s(),
                Binary::BitXor => sink.i64_xor().f64_convert_i64_s(),
                _ => sink.i64_mul().i32_wrap_i64().f64_convert_i32_s(),
            };
            Outcome::Finite
        }
        Binary::And | Binary::Or | Binary::Xor => {
            x.push_flag(sink);
            y.push_flag(sink);
            match operator {
                Binary::And => sink.i32_and(),
                Binary::Or => sink.i32_or(),
                _ => sink.i32_xor(),
            };
            Outcome::Flag
        }
        Binary::Equal
        | Binary::NotEqual
        | Binary::Less
        | Binary::LessOrEqual
        | Binary::Greater
        | Binary::GreaterOrEqual => {
            comparison(sink, operator, x, y);
            Outcome::Flag
        }
        Binary::Modulo | Binary::Power => {
            sink.i32_const(operator as i32);
            x.push(sink);
            y.push(sink);
            sink.call(Imported::Binary as u32);
            Outcome::Finite
        }
    }
}

/// Does to the local what the VM's `finite` does. It makes no call, which would cost the usual way its registers.
pub fn mend(sink: &mut InstructionSink, local: u32) {
    sink.local_get(local).f64_abs().f64_const(f64::INFINITY.into()).f64_lt().i32_eqz();
    sink.if_(BlockType::Empty);
    sink.f64_const(HUGE.into()).local_get(local).f64_copysign();
    sink.f64_const(0.0.into());
    sink.local_get(local).local_get(local).f64_eq().select().local_set(local);
    sink.end();
}

fn arithmetic(sink: &mut InstructionSink, operator: Binary, x: Operand, y: Operand) {
    x.push(sink);
    y.push(sink);
    match operator {
        Binary::Add => sink.f64_add(),
        Binary::Subtract => sink.f64_sub(),
        Binary::Multiply => sink.f64_mul(),
        // Adding 0 turns -0 into 0.
        _ => sink.f64_const(0.0.into()).f64_add().f64_div(),
    };
}

fn comparison(sink: &mut InstructionSink, operator: Binary, x: Operand, y: Operand) {
    x.push(sink);
    y.push(sink);
    match operator {
        Binary::Equal => sink.f64_eq(),
        Binary::NotEqual => sink.f64_ne(),
        Binary::Less => sink.f64_lt(),
        Binary::LessOrEqual => sink.f64_le(),
        Binary::Greater => sink.f64_gt(),
        _ => sink.f64_ge(),
    };
}
