//! Pixels in client memory: where each lies, and how it is packed.

use serde::{Deserialize, Serialize};
use stencilcheck_oracle::internal::case::{PixelStore, index_bits};
use stencilcheck_oracle::internal::gl;

/// In bytes (§8.4.4.1).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub size: [usize; 2],
    pub start: usize,
    pub pixel_stride: usize,
    pub row_stride: usize,
    /// The bytes of each word of this length are reversed. 1 leaves them alone.
    pub swapped: usize,
}

impl Layout {
    pub fn new(size: [i32; 2], format: u32, kind: u32, store: PixelStore) -> Layout {
        let pixel_stride = match kind {
            _ if format == gl::RGBA => 4,
            gl::BYTE | gl::UNSIGNED_BYTE => 1,
            gl::SHORT | gl::UNSIGNED_SHORT => 2,
            gl::FLOAT_32_UNSIGNED_INT_24_8_REV => 8,
            _ => 4,
        };
        let row_length = if store.row_length > 0 {
            store.row_length
        } else {
            size[0]
        } as usize;
        let row_stride = (row_length * pixel_stride).next_multiple_of(store.alignment as usize);
        let start =
            store.skip_rows as usize * row_stride + store.skip_pixels as usize * pixel_stride;
        Layout {
            size: size.map(|side| side as usize),
            start,
            pixel_stride,
            row_stride,
            swapped: if store.swap_bytes { pixel_stride } else { 1 },
        }
    }

    /// With room to spare, so that a driver that gets a stride wrong shows wrong values, not a crash.
    pub fn length(&self) -> usize {
        self.start + self.row_stride.next_multiple_of(8) * self.size[1] + 8
    }

    pub fn rows(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        (0..self.size[1])
            .map(|y| self.start + y * self.row_stride)
            .map(|start| start..start + self.size[0] * self.pixel_stride)
    }

    /// `stencil` and `depth` have the bottom row first.
    pub fn pack(&self, kind: u32, stencil: &[i32], depth: &[f32]) -> Vec<u8> {
        let mut bytes = vec![0; self.length()];
        let offsets = self.rows().flat_map(|row| row.step_by(self.pixel_stride));
        for ((offset, &index), &depth) in offsets.zip(stencil).zip(depth) {
            let index = index as u32 & ((1 << index_bits(kind)) - 1);
            let pixel = &mut bytes[offset..offset + self.pixel_stride];
            match kind {
                gl::BYTE | gl::UNSIGNED_BYTE => pixel[0] = index as u8,
                gl::SHORT | gl::UNSIGNED_SHORT => {
                    pixel.copy_from_slice(&(index as u16).to_ne_bytes())
                }
                gl::FLOAT => pixel.copy_from_slice(&(index as f32).to_ne_bytes()),
                gl::UNSIGNED_INT_24_8 => {
                    let depth = (f64::from(depth) * f64::from(0xFF_FFFF)).round() as u32;
                    pixel.copy_from_slice(&(depth << 8 | index).to_ne_bytes());
                }
                gl::FLOAT_32_UNSIGNED_INT_24_8_REV => {
                    pixel.copy_from_slice([depth.to_ne_bytes(), index.to_ne_bytes()].as_flattened())
                }
                _ => pixel.copy_from_slice(&index.to_ne_bytes()),
            }
        }
        self.swap(&mut bytes);
        bytes
    }

    /// Between the order of this machine and that of client memory, either way.
    pub fn swap(&self, bytes: &mut [u8]) {
        if self.swapped > 1 {
            bytes.chunks_mut(self.swapped).for_each(<[u8]>::reverse);
        }
    }
}

/// The byte that memory holds before a read.
pub const UNWRITTEN: u8 = 0xCD;

fn nibbles(pixel: [u8; 4]) -> u16 {
    let append = |value, channel| (value << 4) | ((u16::from(channel) + 8) / 17);
    pixel.into_iter().fold(0, append)
}

/// How the bytes of a pixel that was read become a value. `export/runtime.c` does the same in C.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Decode {
    /// A stencil index of this pixel type. More than 16 bits read as 65535.
    Index(u32),
    /// The red byte of RGBA.
    Red,
    /// RGBA rounded to four bits each.
    Nibbles,
    /// RGB rounded to four bits each, and no less than this.
    Count { at_least: u16 },
    /// Each of `count` channels that reaches `threshold` sets one bit, from `first` up.
    Bits { first: u8, count: u8, threshold: u8 },
}

impl Decode {
    /// ORs each pixel's value into `values`.
    pub fn apply(self, layout: &Layout, bytes: &[u8], values: &mut [u16]) {
        // One loop for each kind, since the sweep spends its time here.
        fn each<const N: usize>(
            layout: &Layout,
            bytes: &[u8],
            values: &mut [u16],
            value: impl Fn([u8; N]) -> u16,
        ) {
            for (row, values) in layout.rows().zip(values.chunks_mut(layout.size[0].max(1))) {
                values
                    .iter_mut()
                    .zip(bytes[row].as_chunks().0)
                    .for_each(|(slot, &pixel)| *slot |= value(pixel));
            }
        }
        match self {
            Decode::Index(gl::BYTE | gl::UNSIGNED_BYTE) => {
                each(layout, bytes, values, |[index]| index.into())
            }
            Decode::Index(gl::SHORT | gl::UNSIGNED_SHORT) => {
                each(layout, bytes, values, u16::from_ne_bytes)
            }
            Decode::Index(gl::FLOAT) => each(layout, bytes, values, |pixel| {
                f32::from_ne_bytes(pixel) as u16
            }),
            Decode::Index(gl::UNSIGNED_INT_24_8) => each(layout, bytes, values, |pixel| {
                u32::from_ne_bytes(pixel) as u16 & 0xFF
            }),
            Decode::Index(gl::FLOAT_32_UNSIGNED_INT_24_8_REV) => {
                each(layout, bytes, values, |[_, _, _, _, word @ ..]: [u8; 8]| {
                    u32::from_ne_bytes(word) as u16 & 0xFF
                });
            }
            Decode::Index(_) => each(layout, bytes, values, |pixel| {
                u32::from_ne_bytes(pixel).min(0xFFFF) as u16
            }),
            Decode::Red => each(layout, bytes, values, |[red, _, _, _]| red.into()),
            Decode::Nibbles => each(layout, bytes, values, nibbles),
            Decode::Count { at_least } => each(layout, bytes, values, |pixel| {
                at_least.max(nibbles(pixel) >> 4)
            }),
            Decode::Bits {
                first,
                count,
                threshold,
            } => each(layout, bytes, values, |pixel: [u8; 4]| {
                let append = |bits, &channel| bits << 1 | u16::from(channel >= threshold);
                match pixel == [UNWRITTEN; 4] {
                    // It must not pass for a pixel with every bit set.
                    true => u16::MAX,
                    false => pixel[..count.into()].iter().rev().fold(0, append) << first,
                }
            }),
        }
    }
}
