//! A case's patterns as C that computes them, so that a large image takes no room.

use stencilcheck_oracle::internal::case::{Case, Cell, Contents, Step, index_bits, noise_seed};
use stencilcheck_plan::{Layout, gl};

use super::definitions::Definitions;
use super::text::{float, list};

/// What a slice starts with, or what a step uploads.
#[derive(Clone, Copy)]
pub struct Image<'a> {
    stencil: &'a Contents<i32>,
    depth: &'a Contents<f32>,
    pub size: [i32; 2],
    seed: u32,
}

/// A small number for each pixel, on which its expected value may depend.
#[derive(Clone)]
pub struct Key {
    /// In C, of `x` and `y`.
    pub expression: String,
    pub count: usize,
    pub values: Vec<u32>,
}

impl<'a> Image<'a> {
    pub fn of_slice(case: &'a Case, name: &str, level: u32, layer: u32) -> Option<Image<'a>> {
        let (_, spec) = case.all_framebuffers().find(|(known, _)| *known == name)?;
        Some(Image {
            stencil: &spec.stencil,
            depth: if spec.format.has_depth() {
                &spec.depth
            } else {
                &Contents::Undefined
            },
            size: spec.level_size(level),
            seed: noise_seed(name, level, layer),
        })
    }

    pub fn of_step(step: &'a Step) -> Option<Image<'a>> {
        let (pixels, size) = (step.pixels()?, step.transfer()?.2?);
        Some(Image {
            stencil: &pixels.stencil,
            depth: &pixels.depth,
            size,
            seed: 0,
        })
    }

    fn index(&self) -> String {
        format!("(y * {} + x)", self.size[0])
    }

    fn hash(&self) -> String {
        format!("mix({} ^ mix({}u))", self.index(), self.seed)
    }

    /// `generated` has the expressions of a ramp and of noise.
    fn function<T: Copy>(
        contents: &Contents<T>,
        [stem, c_type]: [&str; 2],
        show: fn(T) -> String,
        generated: [String; 2],
        definitions: &mut Definitions,
    ) -> String {
        let [ramp, noise] = generated;
        let value = match contents {
            Contents::Uniform(value) => format!("(void)x, (void)y, {}", show(*value)),
            Contents::Undefined => "(void)x, (void)y, 1".to_owned(),
            Contents::Rows(rows) | Contents::Tile(rows) => {
                let cells = list(rows.iter().rev().flatten().map(|&value| show(value)));
                format!(
                    "{}[{}]",
                    definitions.array("tile", c_type, cells),
                    place_in(rows)
                )
            }
            Contents::Ramp => ramp,
            Contents::Noise => noise,
        };
        definitions.define(
            stem,
            format!("static {c_type} @(int x, int y) {{ return {value}; }}"),
        )
    }

    /// The name of a function of `x` and `y`.
    pub fn stencil(&self, definitions: &mut Definitions) -> String {
        let generated = [
            format!("{} & 0xFFFF", self.index()),
            format!("{} >> 16", self.hash()),
        ];
        Image::function(
            self.stencil,
            ["stencil_at", "int"],
            |index| index.to_string(),
            generated,
            definitions,
        )
    }

    pub fn depth(&self, definitions: &mut Definitions) -> String {
        let generated = [
            format!("{} % 256 / 255.f", self.index()),
            format!("(2 * ({} >> 8 & 3) + 1) / 8.f", self.hash()),
        ];
        Image::function(
            self.depth,
            ["depth_at", "float"],
            float,
            generated,
            definitions,
        )
    }

    /// An expression for the client memory that [`Layout::pack`] gives.
    pub fn packed(&self, layout: Layout, kind: u32, definitions: &mut Definitions) -> String {
        let index = format!(
            "({}(x, y) & {:#x})",
            self.stencil(definitions),
            (1u64 << index_bits(kind)) - 1
        );
        let put = match kind {
            gl::BYTE | gl::UNSIGNED_BYTE => format!("*p = {index}"),
            gl::SHORT | gl::UNSIGNED_SHORT => format!("PUT(GLushort, p, {index})"),
            gl::FLOAT => format!("PUT(GLfloat, p, {index})"),
            gl::UNSIGNED_INT_24_8 => format!(
                "PUT(GLuint, p, (GLuint)({}(x, y) * 16777215.0 + 0.5) << 8 | {index})",
                self.depth(definitions)
            ),
            gl::FLOAT_32_UNSIGNED_INT_24_8_REV => format!(
                "PUT(GLfloat, p, {}(x, y)), PUT(GLuint, p + 4, {index})",
                self.depth(definitions)
            ),
            _ => format!("PUT(GLuint, p, {index})"),
        };
        let Layout {
            size: [width, height],
            start,
            pixel_stride,
            row_stride,
            swapped: _,
        } = layout;
        definitions.bytes = definitions.bytes.max(layout.length());
        let function = format!(
            "static const void *@(void) {{\n    memset(bytes, 0, sizeof bytes);\n    \
             for (int y = 0; y < {height}; y++) for (int x = 0; x < {width}; x++) {{\n        \
             GLubyte *p = bytes + {start} + y * {row_stride} + x * {pixel_stride};\n        {put};\n    }}\n    return bytes;\n}}"
        );
        definitions.define("pixels", function) + "()"
    }

    /// `noise` has the key of that pattern: its expression, its count, and a value's key.
    fn key<T: Cell>(
        &self,
        contents: &Contents<T>,
        noise: (String, usize, fn(T) -> u32),
    ) -> Option<Key> {
        let [width, height] = self.size.map(|side| side as u32);
        let each = 0..width * height;
        let (expression, count, values) = match contents {
            Contents::Uniform(_) | Contents::Undefined | Contents::Rows(_) => return None,
            Contents::Tile(rows) => {
                let (across, up) = (rows[0].len() as u32, rows.len() as u32);
                let place = |index| index / width % up * across + index % width % across;
                (
                    format!("({})", place_in(rows)),
                    (across * up) as usize,
                    each.map(place).collect(),
                )
            }
            Contents::Ramp => (
                format!("({} & 255)", self.index()),
                256,
                each.map(|index| index & 255).collect(),
            ),
            Contents::Noise => (
                noise.0,
                noise.1,
                contents
                    .values(self.size, self.seed)?
                    .into_iter()
                    .map(noise.2)
                    .collect(),
            ),
        };
        Some(Key {
            expression,
            count,
            values,
        })
    }

    /// By the starting stencil, by the starting depth, and by both.
    pub fn keys(&self) -> Vec<Key> {
        let stencil = self.key(
            self.stencil,
            (format!("({} >> 16 & 255)", self.hash()), 256, |index| {
                index as u32 & 255
            }),
        );
        let depth = self.key(
            self.depth,
            (format!("({} >> 8 & 3)", self.hash()), 4, |depth| {
                (depth * 4.0) as u32
            }),
        );
        let both = stencil
            .as_ref()
            .zip(depth.as_ref())
            .filter(|(a, b)| a.count * b.count <= 1 << 16)
            .map(|(a, b)| Key {
                expression: format!("{} * {} + {}", a.expression, b.count, b.expression),
                count: a.count * b.count,
                values: a
                    .values
                    .iter()
                    .zip(&b.values)
                    .map(|(high, low)| high * b.count as u32 + low)
                    .collect(),
            });
        [stencil, depth, both].into_iter().flatten().collect()
    }
}

fn place_in<T>(tile: &[Vec<T>]) -> String {
    format!("y % {} * {1} + x % {1}", tile.len(), tile[0].len())
}
