//! Plant models: programs that stand in for the building, and run only in the simulator.

use plantroom_formats::compile;
use plantroom_formats::image::Image;

/// The image to simulate. An image for a gateway holds its models' sources, but not their code.
pub fn with_models(image: Image) -> Image {
    match compile(&image.project()).simulated {
        Some(simulated) if has_models(&simulated) => simulated,
        _ => image,
    }
}

fn has_models(image: &Image) -> bool {
    image.app().programs.iter().any(|program| program.is_model)
}
