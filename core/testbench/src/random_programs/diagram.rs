//! Random diagrams of the standard blocks, wired anyhow, so that many have loops.

use plantroom_core::diagram::{BlockType, Kind, Palette};
use proptest::prelude::*;
use proptest::sample::Index;

use super::grammar::text;
use super::program::Program;
use super::site::SETTINGS;
use crate::bench;

/// No standard block has more inputs.
const MAX_PINS: usize = 10;

const FIXED_BLOCKS: &str = "In1:input In2:input In3:input X:output Y:output \
    Gain:parameter Slope:curve Day:calendar Odd:alarm";
const FIXED_WIRES: &str = "Slope.In=In1 Odd.In=In2";
/// What a pin can be wired to, besides another block. Small numbers make timers run out soon.
const FIXED_SOURCES: &str =
    "In1 In1 In1 In2 In2 In3 In3 Gain Slope.Out Day.On Day.TimeLeft Odd.Active 0 1 2 3";

const OWN_SETTINGS: &str = "
parameters.'@.Gain'.value = 1.5
curves.'@.Slope' = $curve
calendars.'@.Day' = $calendar
alarms.'@.Odd.Active' = $alarm
";

/// A block's type, and what each of its inputs is wired to.
type Block = (Index, [Index; MAX_PINS]);

pub fn program(name: &'static str) -> impl Strategy<Value = Program> {
    let blocks = prop::collection::vec(any::<Block>(), 2..9);
    (blocks, text(OWN_SETTINGS, &[SETTINGS])).prop_map(move |(blocks, settings)| Program {
        name,
        file: "drawing.fbd",
        text: drawing(&blocks).replace("name = 'D'", &format!("name = 'Drawn{name}'")),
        settings,
        inputs: ["In1", "In2", "In3"],
        outputs: ["X", "Y"],
    })
}

fn drawing(blocks: &[Block]) -> String {
    let palette = Palette::default();
    let types: Vec<&BlockType> =
        palette.all().filter(|block| block.kind == Kind::Application).collect();

    let mut declarations = FIXED_BLOCKS.to_owned();
    let mut sources: Vec<_> = FIXED_SOURCES.split(' ').map(str::to_owned).collect();
    let mut first_outputs = Vec::new();
    for (number, (choice, _)) in blocks.iter().enumerate() {
        let block = choice.get(&types);
        declarations += &format!(" N{number}:{}", block.name);
        sources.extend(block.outputs.iter().map(|pin| format!("N{number}.{}", pin.name)));
        first_outputs.push(format!("N{number}.{}", block.outputs[0].name));
    }

    let mut wires = format!("{FIXED_WIRES} X={} Y={}", first_outputs[0], first_outputs[1]);
    for (number, (choice, feeds)) in blocks.iter().enumerate() {
        for (pin, feed) in choice.get(&types).inputs.iter().zip(feeds) {
            wires += &format!(" N{number}.{}={}", pin.name, feed.get(&sources));
        }
    }
    bench::diagram(&declarations, &wires)
}
