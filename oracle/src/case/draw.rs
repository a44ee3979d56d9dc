//! The `draw` step: geometry in window coordinates, and what its shader does.

use serde_json::json;

use super::Rect;
use super::enumerants::{Primitive, Winding};
use super::lookup::{Lookup, Stage};
use crate::gl;
use crate::json::codec::{
    Array, Bool, Codec, Float, Int, List, Optional, Within, codec, keyword, record,
};

/// Far enough to overhang any framebuffer.
pub type Coordinate = Within<-32768, 32768>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    pub x: f32,
    pub y: f32,
    /// The draw's `depth` if absent.
    pub depth: Option<f32>,
}

/// What a draw's program has for a fragment shader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum FragmentShader {
    #[default]
    Color,
    /// It has no colour output, and does only what the draw's other keys ask for.
    Empty,
    Absent,
}

keyword!(FragmentShaderName: FragmentShader, "fragment shader",
    [("color", FragmentShader::Color), ("empty", FragmentShader::Empty), ("absent", FragmentShader::Absent)]);

/// The kind of GL call that makes a draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DrawCommand {
    Plain,
    Indirect,
    /// A draw for each separate primitive, in one call.
    Multi,
    MultiIndirect,
    /// These three make a rectangle's fragments at the raster position.
    Bitmap,
    ColorPixels,
    DepthPixels,
}

impl DrawCommand {
    pub const NAMES: [(&str, DrawCommand); 7] = [
        ("plain", DrawCommand::Plain),
        ("indirect", DrawCommand::Indirect),
        ("multi", DrawCommand::Multi),
        ("multi_indirect", DrawCommand::MultiIndirect),
        ("bitmap", DrawCommand::Bitmap),
        ("color_pixels", DrawCommand::ColorPixels),
        ("depth_pixels", DrawCommand::DepthPixels),
    ];

    pub fn is_raster(self) -> bool {
        use DrawCommand::*;
        matches!(self, Bitmap | ColorPixels | DepthPixels)
    }
}

keyword!(CommandName: DrawCommand, "drawing command", DrawCommand::NAMES);

/// A bit for each sample.
type SampleBits = Within<0, 65535>;

codec! {
    /// The near plane is at 0, and the far plane at 1.
    VertexDepth: f32;
    read |node| match node.number().filter(|number| number.abs() <= 100.0) {
        Some(number) => Ok(number as f32),
        None => node.expected("a depth from -100 to 100"),
    };
    write Float::write;
    schema json!({ "type": "number", "minimum": -100, "maximum": 100 });
}

codec! {
    VertexArray: Vertex;
    read |node| match node.items()? {
        [x, y, depth @ ..] if depth.len() <= 1 => {
            Ok(Vertex { x: Float::read(x)?, y: Float::read(y)?, depth: depth.first().map(VertexDepth::read).transpose()? })
        }
        _ => node.expected("[x, y] or [x, y, depth]"),
    };
    write |vertex| [vertex.x, vertex.y].iter().chain(&vertex.depth).map(Float::write).collect();
    schema json!({ "type": "array", "items": Float::schema(), "minItems": 2, "maxItems": 3 });
}

codec! {
    RectArray: Rect;
    read |node| match Rect::from(Array::<Coordinate, 4>::read(node)?) {
        rect if rect.width < 0 || rect.height < 0 => node.refuse("a rectangle's width and height cannot be negative"),
        rect => Ok(rect),
    };
    write |rect| json!(<[i32; 4]>::from(*rect));
    schema Array::<Coordinate, 4>::literal_schema();
}

record! {
    Draw {
        /// [x, y, width, height]; the whole viewport by default.
        rect: Optional<RectArray> = None,
        /// The order of the rectangle's corners.
        winding: Winding = gl::CCW,
        /// Window depth, before any glDepthRange. Outside 0 to 1 it is clipped.
        depth: VertexDepth = 0.5,
        /// The primitive. With POINTS, a rectangle is one point at each pixel centre.
        mode: Primitive = gl::TRIANGLES,
        /// [x, y] or [x, y, depth] for each vertex, in place of a rectangle.
        vertices: List<VertexArray> = Vec::new(),
        /// Draws these vertices with glDrawElements.
        indices: List<Within<0, 65535>> = Vec::new(),
        /// Draws the same primitives this many times in one instanced call.
        instances: Optional<Within<0, 1024>> = None,
        /// The size of points, in pixels.
        point_size: Within<1, 64> = 1,
        /// The fragments' alpha, 0 or 1.
        alpha: Within<0, 1> = 1,
        /// The shader discards the fragments in this rectangle.
        discard: Optional<RectArray> = None,
        /// The shader writes this to gl_FragDepth.
        frag_depth: Optional<Float> = None,
        /// The shader declares early_fragment_tests.
        early_tests: Bool = false,
        /// The shader writes this to gl_FragStencilRefARB.
        stencil_export: Optional<Int> = None,
        /// What the exported value grows by for each pixel in x and in y, and for each sample.
        export_step: Array<Within<-255, 255>, 3> = [0; 3],
        /// The shader writes this to gl_SampleMask.
        sample_mask: Optional<SampleBits> = None,
        /// The shader runs for each sample, and discards those whose bit is set.
        discard_samples: Optional<SampleBits> = None,
        /// The shader stores to an image unit, to which nothing is bound.
        side_effects: Bool = false,
        /// The shader paints what it reads from a stencil texture.
        lookup: Optional<Lookup> = None,
        /// The shader paints gl_LastFragStencilARM.
        fetch: Bool = false,
        /// Whether the fragment shader writes a colour, writes none, or is absent.
        fragment_shader: FragmentShaderName = FragmentShader::Color,
        /// A geometry shader sends the triangles to this layer.
        layer: Optional<Within<0, 255>> = None,
        /// Draws with glBegin and glEnd, and with no shader unless another key needs one.
        immediate: Bool = false,
        /// The kind of GL call that makes the draw.
        command: CommandName = DrawCommand::Plain,
        /// A clip distance removes what lies to the left of this x.
        clip: Optional<Coordinate> = None,
    }
}

impl Default for Draw {
    fn default() -> Draw {
        Draw {
            rect: None,
            winding: gl::CCW,
            depth: 0.5,
            mode: gl::TRIANGLES,
            vertices: Vec::new(),
            indices: Vec::new(),
            instances: None,
            point_size: 1,
            alpha: 1,
            discard: None,
            frag_depth: None,
            early_tests: false,
            stencil_export: None,
            export_step: [0; 3],
            sample_mask: None,
            discard_samples: None,
            side_effects: false,
            lookup: None,
            fetch: false,
            fragment_shader: FragmentShader::Color,
            layer: None,
            immediate: false,
            command: DrawCommand::Plain,
            clip: None,
        }
    }
}

impl Draw {
    pub fn is_lines(&self) -> bool {
        matches!(self.mode, gl::LINES | gl::LINE_STRIP | gl::LINE_LOOP)
    }

    /// The vertex array, as window x, y and depth.
    pub fn positions(&self, viewport: Rect) -> Vec<[f32; 3]> {
        if !self.vertices.is_empty() {
            return self
                .vertices
                .iter()
                .map(|vertex| [vertex.x, vertex.y, vertex.depth.unwrap_or(self.depth)])
                .collect();
        }
        let rect = self.rect.unwrap_or(viewport);
        if self.mode == gl::POINTS {
            return rect
                .pixels()
                .map(|(x, y)| [x as f32 + 0.5, y as f32 + 0.5, self.depth])
                .collect();
        }
        let (left, bottom, right, top) =
            (rect.x, rect.y, rect.x + rect.width, rect.y + rect.height);
        let mut corners = [(left, bottom), (right, bottom), (right, top), (left, top)];
        if self.winding == gl::CW {
            corners.swap(1, 3);
        }
        let order: &[usize] = match self.mode {
            gl::TRIANGLES => &[0, 1, 2, 0, 2, 3],
            gl::TRIANGLE_STRIP => &[0, 1, 3, 2],
            _ => &[0, 1, 2, 3],
        };
        order
            .iter()
            .map(|&corner| {
                [
                    corners[corner].0 as f32,
                    corners[corner].1 as f32,
                    self.depth,
                ]
            })
            .collect()
    }

    /// The vertices in the order in which they are drawn.
    pub fn sequence(&self, viewport: Rect) -> Vec<[f32; 3]> {
        let positions = self.positions(viewport);
        if self.indices.is_empty() {
            positions
        } else {
            self.indices
                .iter()
                .map(|&index| positions[index as usize])
                .collect()
        }
    }

    /// At least as many as [`Draw::positions`] and [`Draw::sequence`] return, times the instances.
    pub(crate) fn vertex_count(&self, viewport: Rect) -> u64 {
        let each = self.array_length(viewport).max(self.indices.len() as u64);
        each * self.instances.unwrap_or(1).max(1) as u64
    }

    /// A vertex takes about as long as 16 samples, whether or not its primitive covers any.
    pub(crate) fn vertex_work(&self, viewport: Rect) -> u64 {
        16 * self.vertex_count(viewport)
    }

    fn array_length(&self, viewport: Rect) -> u64 {
        match (self.vertices.len(), self.mode) {
            (0, gl::POINTS) => self.rect.unwrap_or(viewport).area(),
            (0, gl::TRIANGLES) => 6,
            (0, _) => 4,
            (count, _) => count as u64,
        }
    }

    /// Whether the depth varies within some primitive.
    pub(crate) fn is_sloped(&self) -> bool {
        self.vertices.iter().any(|vertex| vertex.depth.is_some()) && {
            let vertices = self.sequence(Rect::default());
            let varies = |corners: &Vec<usize>| {
                (corners.iter()).any(|&corner| vertices[corner][2] != vertices[corners[0]][2])
            };
            assemble(self.mode, vertices.len()).iter().any(varies)
        }
    }

    /// Reading `gl_SampleID` makes a shader run for each sample (§15.2.2).
    pub(crate) fn reads_sample_id(&self) -> bool {
        self.discard_samples.is_some() || self.export_step[2] != 0
    }

    pub fn uses_sample_variables(&self) -> bool {
        self.sample_mask.is_some() || self.reads_sample_id()
    }

    fn needs_fragment_shader(&self) -> bool {
        self.discard.is_some() && self.command != DrawCommand::Bitmap
            || self.frag_depth.is_some()
            || self.early_tests
            || self.stencil_export.is_some()
            || self.uses_sample_variables()
            || self.side_effects
            || self.lookup.is_some()
            || self.fetch
    }

    /// Whether fixed function cannot do it.
    pub fn needs_shader(&self) -> bool {
        self.needs_fragment_shader()
            || self.fragment_shader != FragmentShader::Color
            || self.layer.is_some()
            || self.instances.is_some()
            || self.point_size > 1
            || self.clip.is_some()
            || self.command != DrawCommand::Plain && !self.command.is_raster()
    }

    pub(crate) fn goes_into_lists(&self) -> bool {
        self.instances.is_none() && (self.command == DrawCommand::Plain || self.command.is_raster())
    }

    /// Whether it is a rectangle that a bitmap or an image can cover.
    fn is_image(&self, viewport: Rect) -> bool {
        (self.mode, self.winding) == (gl::TRIANGLES, gl::CCW)
            && self.vertices.is_empty()
            && self.indices.is_empty()
            && (0.0..=1.0).contains(&self.depth)
            && self.rect.unwrap_or(viewport).area() <= 1 << 20
    }

    pub(crate) fn mistake(&self, viewport: Rect) -> Option<&'static str> {
        let has_vertices = !self.vertices.is_empty();
        let is_triangles = matches!(
            self.mode,
            gl::TRIANGLES | gl::TRIANGLE_STRIP | gl::TRIANGLE_FAN
        );
        let mistakes = [
            (
                self.command.is_raster()
                    && (self.immediate || self.needs_shader() || !self.is_image(viewport)),
                "this `command` takes a `rect` of up to 2^20 pixels, a `depth` from 0 to 1 and `alpha`; a bitmap also `discard`",
            ),
            (
                self.command == DrawCommand::Multi
                    && (self.instances.is_some() || !self.indices.is_empty()),
                "a `multi` draw has no `indices` and no `instances`",
            ),
            (
                self.clip.is_some() && (!is_triangles || self.layer.is_some()),
                "`clip` is for triangles, without `layer`",
            ),
            (
                self.layer.is_some() && self.lookup.is_some_and(|it| it.stage == Stage::Vertex),
                "a vertex shader's lookup does not pass through the geometry shader of `layer`",
            ),
            (
                has_vertices && (self.rect.is_some() || self.winding != gl::CCW),
                "`vertices` replace `rect` and `winding`",
            ),
            (self.is_lines() && !has_vertices, "lines need `vertices`"),
            (
                self.indices
                    .iter()
                    .any(|&index| index as u64 >= self.array_length(viewport)),
                "an index is past the last vertex",
            ),
            (
                self.immediate
                    && (self.instances.is_some()
                        || self.point_size > 1
                        || self.command != DrawCommand::Plain),
                "an `immediate` draw has no instances, point size or `command`",
            ),
            (
                self.point_size > 1 && self.mode != gl::POINTS,
                "`point_size` is for POINTS",
            ),
            (
                self.layer.is_some() && !is_triangles,
                "`layer` is for triangles",
            ),
            (
                self.early_tests && self.stencil_export.is_some(),
                "no specification says what an export does after early tests",
            ),
            (
                self.lookup.is_some() && self.fragment_shader != FragmentShader::Color,
                "a `lookup` shows only in a colour",
            ),
            (
                self.fetch
                    && (self.early_tests
                        || self.lookup.is_some()
                        || self.fragment_shader != FragmentShader::Color),
                "a `fetch` needs the colour to itself, and does not compile with early tests",
            ),
            (
                self.export_step != [0; 3] && self.stencil_export.is_none(),
                "`export_step` needs `stencil_export`",
            ),
            (
                self.fragment_shader == FragmentShader::Absent
                    && (self.needs_fragment_shader() || self.layer.is_some()),
                "a draw whose fragment shader is absent has only a vertex shader",
            ),
        ];
        mistakes
            .into_iter()
            .find_map(|(applies, cause)| applies.then_some(cause))
            .or_else(|| self.lookup?.mistake())
    }
}

/// The indices of each primitive's vertices (§10.1). A quad is one primitive with four.
pub fn assemble(mode: u32, count: usize) -> Vec<Vec<usize>> {
    let separate = |corners: usize| {
        (0..count / corners)
            .map(|i| (i * corners..(i + 1) * corners).collect())
            .collect()
    };
    let triangles = 0..count.saturating_sub(2);
    match mode {
        gl::POINTS => separate(1),
        gl::LINES => separate(2),
        gl::LINE_STRIP => (1..count).map(|i| vec![i - 1, i]).collect(),
        gl::LINE_LOOP => (0..count)
            .filter(|_| count > 1)
            .map(|i| vec![i, (i + 1) % count])
            .collect(),
        gl::TRIANGLES => separate(3),
        // Every other triangle is reversed, so that a flat strip has one facing (§10.1.6).
        gl::TRIANGLE_STRIP => triangles
            .map(|i| vec![i + i % 2, i + 1 - i % 2, i + 2])
            .collect(),
        gl::TRIANGLE_FAN => triangles.map(|i| vec![0, i + 1, i + 2]).collect(),
        _ => separate(4),
    }
}
