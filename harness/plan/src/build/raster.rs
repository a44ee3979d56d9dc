//! Draws that are a bitmap or an image at the raster position.

use stencilcheck_oracle::internal::case::{Draw, DrawCommand, Rect};

use super::Builder;
use crate::data::Call;
use crate::gl;

/// A bit for each pixel outside the hole, in rows that are aligned to four bytes.
fn bitmap(rect: Rect, hole: Option<Rect>) -> Vec<u8> {
    let stride = (rect.width as usize).div_ceil(32) * 4;
    let mut bytes = vec![0; stride * rect.height as usize + 1];
    for (x, y) in rect
        .pixels()
        .filter(|&(x, y)| hole.is_none_or(|hole| !hole.contains(x, y)))
    {
        let [column, row] = [x - rect.x, y - rect.y].map(|it| it as usize);
        bytes[row * stride + column / 8] |= 0x80 >> (column % 8);
    }
    bytes
}

impl Builder<'_> {
    /// What the data gives the fragments, the raster position has wrong.
    pub(super) fn draw_raster(&mut self, draw: &Draw, rect: Rect, color: [f32; 4]) {
        let [width, height] = rect.size();
        let image = |pixel: [u8; 4]| Some(pixel.repeat(rect.area().max(1) as usize));
        let ([red, green, blue, alpha], depth, call) = match draw.command {
            DrawCommand::ColorPixels => {
                let data = image(color.map(|channel| (channel * 255.0).round() as u8));
                (
                    [0.0; 4],
                    draw.depth,
                    Call::DrawPixels(width, height, gl::RGBA, gl::UNSIGNED_BYTE, data),
                )
            }
            DrawCommand::DepthPixels => {
                let data = image(draw.depth.to_ne_bytes());
                (
                    color,
                    1.0 - draw.depth,
                    Call::DrawPixels(width, height, gl::DEPTH_COMPONENT, gl::FLOAT, data),
                )
            }
            _ => (
                color,
                draw.depth,
                Call::Bitmap(
                    width,
                    height,
                    0.0,
                    0.0,
                    0.0,
                    0.0,
                    Some(bitmap(rect, draw.discard)),
                ),
            ),
        };
        self.calls([
            Call::Color4f(red, green, blue, alpha),
            Call::WindowPos3f(rect.x as f32, rect.y as f32, depth),
            call,
        ]);
    }
}
