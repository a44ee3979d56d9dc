//! Draws. All vertices go into one buffer beforehand, so that a plain draw is a single call and
//! dirties no state that could hide a stale-state bug.

use crate::gl;
use stencilcheck_oracle::internal::case::{ClientState, Draw, DrawCommand, Rect};
use stencilcheck_oracle::internal::implementation::{Api, Feature};
use stencilcheck_oracle::internal::observation::draw_color;

use super::Builder;
use super::shader::Shader;
use crate::data::{Call, ObjectKind, Uniform};

/// The clip positions of two front-facing triangles that cover the viewport.
pub const QUAD: [[f32; 2]; 6] = [
    [-1.0, -1.0],
    [1.0, -1.0],
    [1.0, 1.0],
    [-1.0, -1.0],
    [1.0, 1.0],
    [-1.0, 1.0],
];

/// Clip x, y and z, point size, and colour.
type Vertex = [f32; 8];

#[derive(Clone, Default)]
pub struct Geometry {
    vertices: Vec<Vertex>,
    indices: Vec<usize>,
    /// The words of the indirect draws.
    commands: Vec<i32>,
}

fn vertex([x, y, z]: [f32; 3], point_size: i32, color: u16) -> Vertex {
    let [red, green, blue, alpha] =
        [12, 8, 4, 0].map(|shift| f32::from(color >> shift & 15) / 15.0);
    [x, y, z, point_size as f32, red, green, blue, alpha]
}

/// The inverse of the viewport transformation.
fn clip_position([x, y, depth]: [f32; 3], client: ClientState) -> [f32; 3] {
    let Rect {
        x: left,
        y: bottom,
        width,
        height,
    } = client.viewport;
    let axis = |at: f32, start: i32, length: i32| {
        (2.0 * (f64::from(at) - f64::from(start)) / f64::from(length.max(1)) - 1.0) as f32
    };
    [
        axis(x, left, width),
        axis(y, bottom, height),
        if client.zero_to_one_depth {
            depth
        } else {
            2.0 * depth - 1.0
        },
    ]
}

impl Builder<'_> {
    /// `None` for fixed function.
    pub(super) fn shader_of(&self, draw: &Draw) -> Option<Shader> {
        let is_fixed = draw.immediate && !draw.needs_shader() || draw.command.is_raster();
        (!is_fixed && self.has(Feature::Shaders)).then(|| Shader::for_draw(draw).0)
    }

    pub fn draw(&mut self, draw: &Draw, client: ClientState) {
        let color = draw_color(client.draws, draw.alpha == 1);
        let vertices = |positions: Vec<[f32; 3]>| {
            positions
                .into_iter()
                .map(move |at| vertex(clip_position(at, client), draw.point_size, color))
        };
        let shader = self.shader_of(draw);
        self.use_program(shader);
        if draw.command.is_raster() {
            let [_, _, _, _, channels @ ..] = vertex([0.0; 3], 1, color);
            return self.draw_raster(draw, draw.rect.unwrap_or(client.viewport), channels);
        }
        if shader.is_none() {
            return self.immediate(
                draw.mode,
                vertices(draw.sequence(client.viewport)),
                Call::Color4f,
            );
        }
        for uniform in Shader::for_draw(draw).1 {
            self.uniform(uniform);
        }
        if let Some(x) = draw.clip {
            let [edge, ..] = clip_position([x as f32, 0.0, 0.0], client);
            self.uniform(Uniform::Value([
                draw.frag_depth.unwrap_or(0.0),
                edge,
                0.0,
                0.0,
            ]));
            self.call(Call::Enable(gl::CLIP_DISTANCE0));
        }
        if draw.immediate {
            // glVertex gives attribute 0 (§10.7.2 of the compatibility profile).
            let color = |red, green, blue, alpha| Call::VertexAttrib4f(1, red, green, blue, alpha);
            self.immediate(draw.mode, vertices(draw.sequence(client.viewport)), color);
        } else {
            self.draw_from_buffer(draw, vertices(draw.positions(client.viewport)));
        }
        self.calls(draw.clip.map(|_| Call::Disable(gl::CLIP_DISTANCE0)));
    }

    fn draw_from_buffer(&mut self, draw: &Draw, vertices: impl Iterator<Item = Vertex>) {
        let (first, offset) = (
            self.geometry.vertices.len(),
            2 * self.geometry.indices.len() as i32,
        );
        self.geometry.vertices.extend(vertices);
        self.geometry
            .indices
            .extend(draw.indices.iter().map(|&index| first + index as usize));
        let count = (self.geometry.vertices.len() - first) as i32;
        let call = match (draw.indices.len() as i32, draw.instances) {
            (0, _) if draw.command != DrawCommand::Plain => self.batch(draw, first as i32, count),
            (count, _) if draw.command != DrawCommand::Plain => self.batch(draw, offset / 2, count),
            (0, None) => Call::DrawArrays(draw.mode, first as i32, count),
            (0, Some(instances)) => {
                Call::DrawArraysInstanced(draw.mode, first as i32, count, instances)
            }
            (count, None) => Call::DrawElements(draw.mode, count, gl::UNSIGNED_SHORT, offset),
            (count, Some(instances)) => {
                Call::DrawElementsInstanced(draw.mode, count, gl::UNSIGNED_SHORT, offset, instances)
            }
        };
        self.call(call);
    }

    /// An indirect or a multi-draw of `count` vertices or indices from `first`.
    fn batch(&mut self, draw: &Draw, first: i32, count: i32) -> Call {
        let (mode, instances) = (draw.mode, draw.instances.unwrap_or(1));
        // Instances would come in another order.
        let each = match mode {
            _ if draw.command == DrawCommand::Indirect || instances != 1 => count,
            gl::POINTS => 1,
            gl::LINES => 2,
            gl::TRIANGLES => 3,
            _ => count,
        };
        let draws = (count / each.max(1)).max(1);
        let (each, firsts) = (each.min(count), (0..draws).map(|at| first + at * each));
        if draw.command == DrawCommand::Multi {
            let counts = vec![each as u32; draws as usize];
            return Call::MultiDrawArrays(
                mode,
                firsts.map(|it| it as u32).collect(),
                counts,
                draws,
            );
        }
        let (commands, kind) = (&mut self.geometry.commands, gl::UNSIGNED_SHORT);
        let (offset, is_indexed) = (4 * commands.len() as i32, !draw.indices.is_empty());
        for first in firsts {
            commands.extend(&[each, instances, first, 0, 0][..4 + usize::from(is_indexed)]);
        }
        match (draw.command == DrawCommand::Indirect, is_indexed) {
            (true, false) => Call::DrawArraysIndirect(mode, offset),
            (true, true) => Call::DrawElementsIndirect(mode, kind, offset),
            (false, false) => Call::MultiDrawArraysIndirect(mode, offset, draws, 0),
            (false, true) => Call::MultiDrawElementsIndirect(mode, kind, offset, draws, 0),
        }
    }

    fn immediate(
        &mut self,
        mode: u32,
        vertices: impl Iterator<Item = Vertex>,
        set_color: fn(f32, f32, f32, f32) -> Call,
    ) {
        let mut current = None;
        self.call(Call::Begin(mode));
        for [x, y, z, _, red, green, blue, alpha] in vertices {
            let color = set_color(red, green, blue, alpha);
            if current.replace(color.clone()).as_ref() != Some(&color) {
                self.call(color);
            }
            self.call(Call::Vertex3f(x, y, z));
        }
        self.call(Call::End());
    }

    /// Covers the viewport once for each depth and colour, front-facing, with the program in use.
    pub(super) fn cover(&mut self, layers: &[(f32, u16)]) {
        let vertices: Vec<Vertex> = layers
            .iter()
            .flat_map(|&(depth, color)| {
                QUAD.map(|[x, y]| vertex([x, y, 2.0 * depth - 1.0], 1, color))
            })
            .collect();
        if !self.has(Feature::Shaders) {
            return self.immediate(gl::TRIANGLES, vertices.into_iter(), Call::Color4f);
        }
        let all = &mut self.geometry.vertices;
        if !all.ends_with(&vertices) {
            all.extend(&vertices);
        }
        let first = all.len() - vertices.len();
        self.call(Call::DrawArrays(
            gl::TRIANGLES,
            first as i32,
            vertices.len() as i32,
        ));
    }

    pub(super) fn upload_geometry(&mut self) -> Result<(), String> {
        let Geometry {
            vertices,
            indices,
            commands,
        } = self.geometry.clone();
        if vertices.is_empty() {
            return Ok(());
        }
        let indices: Result<Vec<u16>, _> = indices.into_iter().map(u16::try_from).collect();
        let indices = indices.map_err(
            |_| "has an indexed draw after its 65,536th vertex, which the harness cannot address",
        )?;
        self.comment("Vertices: clip x, y, z, point size, then colour.");
        // ES makes no indirect draw from the default one.
        if self.implementation.api == Api::Gl || !commands.is_empty() {
            let array = self.create(ObjectKind::VertexArray, "vertex_array");
            self.call(Call::BindVertexArray(Some(array)));
        }
        let vertices: Vec<u8> = vertices
            .iter()
            .flatten()
            .flat_map(|value| value.to_ne_bytes())
            .collect();
        let indices: Vec<u8> = indices.into_iter().flat_map(u16::to_ne_bytes).collect();
        for (target, label, bytes) in [
            (gl::ARRAY_BUFFER, "vertices", vertices),
            (gl::ELEMENT_ARRAY_BUFFER, "indices", indices),
            (
                gl::DRAW_INDIRECT_BUFFER,
                "commands",
                commands.into_iter().flat_map(i32::to_ne_bytes).collect(),
            ),
        ] {
            if !bytes.is_empty() {
                let buffer = self.create(ObjectKind::Buffer, label);
                self.calls([
                    Call::BindBuffer(target, Some(buffer)),
                    Call::BufferData(target, bytes.len() as i32, Some(bytes), gl::STATIC_DRAW),
                ]);
            }
        }
        for attribute in 0..2 {
            let pointer = Call::VertexAttribPointer(
                attribute,
                4,
                gl::FLOAT,
                false,
                size_of::<Vertex>() as i32,
                16 * attribute,
            );
            self.calls([Call::EnableVertexAttribArray(attribute), pointer]);
        }
        Ok(())
    }
}
