//! State that decides how the harness lays out vertices and pixels for a step.
//!
//! It follows from the steps alone, because the calls that set it are refused inside display
//! lists and between `glBegin` and `glEnd`.

use super::step::Step;
use super::{Case, Rect};
use crate::gl;

/// One direction of `glPixelStorei` (§8.4.1, §18.2.9).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelStore {
    pub alignment: i32,
    pub row_length: i32,
    pub skip_rows: i32,
    pub skip_pixels: i32,
    pub swap_bytes: bool,
}

impl Default for PixelStore {
    fn default() -> Self {
        PixelStore {
            alignment: 4,
            row_length: 0,
            skip_rows: 0,
            skip_pixels: 0,
            swap_bytes: false,
        }
    }
}

impl PixelStore {
    /// Rows of this width must not overlap in client memory.
    pub(crate) fn check_width(&self, width: i32) -> Result<(), &'static str> {
        let is_unset = self.row_length == 0 && self.skip_pixels == 0;
        if is_unset || self.row_length >= self.skip_pixels + width {
            return Ok(());
        }
        Err("the pixel store's row length is shorter than its skipped pixels and the width")
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ClientState {
    pub viewport: Rect,
    pub zero_to_one_depth: bool,
    pub pack: PixelStore,
    pub unpack: PixelStore,
    /// Whether a buffer object stands in for client memory.
    pub has_pack_buffer: bool,
    pub has_unpack_buffer: bool,
    /// How many `draw` steps there have been, this step included.
    pub draws: usize,
    /// The current context, whose state the rest is.
    pub context: usize,
}

impl Case {
    /// The state after each step.
    pub fn client_states(&self) -> Vec<ClientState> {
        let mut state = ClientState {
            viewport: Rect::of_size(self.framebuffer.size),
            ..ClientState::default()
        };
        let mut parked = vec![state; self.context_count()];
        let after = self.steps.iter().map(|step| {
            match *step {
                Step::Draw { .. } => state.draws += 1,
                Step::MakeCurrent { ref context } => {
                    parked[state.context] = state;
                    let context = self.context_named(context).unwrap_or(state.context);
                    state = ClientState {
                        draws: state.draws,
                        context,
                        ..parked[context]
                    };
                }
                Step::Viewport { rect } if rect.width >= 0 && rect.height >= 0 => {
                    state.viewport = rect
                }
                Step::ClipControl { depth, .. } => {
                    state.zero_to_one_depth = depth == gl::ZERO_TO_ONE
                }
                Step::BindBuffer { target, ref buffer } => match target {
                    gl::PIXEL_PACK_BUFFER => state.has_pack_buffer = buffer.is_some(),
                    _ => state.has_unpack_buffer = buffer.is_some(),
                },
                Step::PixelStorei { pname, param } => {
                    let store = if pname >= gl::PACK_SWAP_BYTES {
                        &mut state.pack
                    } else {
                        &mut state.unpack
                    };
                    match pname {
                        gl::PACK_ROW_LENGTH | gl::UNPACK_ROW_LENGTH => store.row_length = param,
                        gl::PACK_SKIP_ROWS | gl::UNPACK_SKIP_ROWS => store.skip_rows = param,
                        gl::PACK_SKIP_PIXELS | gl::UNPACK_SKIP_PIXELS => store.skip_pixels = param,
                        gl::PACK_SWAP_BYTES | gl::UNPACK_SWAP_BYTES => {
                            store.swap_bytes = param != 0
                        }
                        _ => store.alignment = param,
                    }
                }
                _ => {}
            }
            state
        });
        after.collect()
    }
}
