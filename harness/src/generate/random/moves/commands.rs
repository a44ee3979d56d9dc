//! Other commands that make fragments.

use stencilcheck_oracle::internal::case::{Draw, DrawCommand, Step};
use stencilcheck_oracle::internal::gl;

use super::draws;
use crate::generate::random::builder::{Builder, need};

/// Sets the wanted state, and draws with the plain shader or none.
fn emit(b: &mut Builder, mut draw: Draw) {
    b.prepare_draw();
    if b.now.pipeline.depth_test {
        draw.depth = draws::fresh_depth(b);
    }
    b.emit(Step::Draw { draw });
}

pub fn batch(b: &mut Builder) -> Option<()> {
    use DrawCommand::*;
    let command = match b.driver.api.is_es() {
        true => Indirect,
        false => b.rng.pick(&[Indirect, Multi, MultiIndirect]),
    };
    let indices = (0..6).filter(|_| command != Multi).collect();
    let draw = Draw {
        command,
        indices: if b.rng.percent(40) {
            indices
        } else {
            Vec::new()
        },
        ..draws::rectangle(b)
    };
    emit(b, draw);
    Some(())
}

pub fn clipped(b: &mut Builder) -> Option<()> {
    need(b.target().samples == 0)?;
    let draw = Draw {
        clip: Some(b.part().x + 1),
        ..draws::rectangle(b)
    };
    emit(b, draw);
    Some(())
}

pub fn raster(b: &mut Builder) -> Option<()> {
    use DrawCommand::*;
    let (target, rect) = (b.target(), b.part());
    let command = b
        .rng
        .weighted(&[(3, Bitmap), (1, ColorPixels), (1, DepthPixels)]);
    // Between moves the attachments are as declared.
    need(target.samples == 0 && (target.color || command != ColorPixels))?;
    need(target.format.has_depth() || command != DepthPixels)?;
    let discard = (command == Bitmap && b.rng.percent(60)).then(|| b.part_of(rect));
    emit(
        b,
        Draw {
            command,
            rect: Some(rect),
            discard,
            winding: gl::CCW,
            ..Draw::default()
        },
    );
    Some(())
}

/// Vertices that a driver may hold back, under a shader whose uniform then changes.
pub fn immediate_with_shader(b: &mut Builder) -> Option<()> {
    need(b.target().samples == 0)?;
    for _ in 0..2 {
        let draw = Draw {
            immediate: true,
            discard: Some(b.part()),
            ..draws::rectangle(b)
        };
        emit(b, draw);
    }
    Some(())
}
