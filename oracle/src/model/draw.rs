//! A draw: from vertices to primitives, facing and culling, and fragments.

use super::depth::Depths;
use super::raster::{self, LINE_REACH, Point, Polygon, Precision};
use super::shade::{Call, Fragments};
use super::target::Target;
use super::trace::facing;
use super::{Command, Machine, invalid};
use crate::case::draw::{self, Draw, DrawCommand, FragmentShader};
use crate::case::{ClientState, Rect};
use crate::gl;
use crate::observation::{Aspect, Certainty, draw_color};

struct Primitive {
    corners: Vec<Point>,
    /// Of each corner.
    depths: Vec<f32>,
    /// Absent for points, lines and triangles without area.
    polygon: Option<Polygon>,
}

impl Machine<'_> {
    pub(super) fn draw(&mut self, draw: &Draw, client: ClientState) -> Command {
        self.end_rehearsal([])?;
        if draw.command.is_raster() {
            return self.draw_raster(draw, client);
        }
        if draw.instances == Some(0) && self.complete(self.context.draw).is_none() {
            return invalid(
                "whether a draw of nothing raises an error on an incomplete framebuffer is open",
            );
        }
        let target = self.usable(self.context.draw, [])?;
        if !self.renders() {
            return Ok(());
        }
        if client.viewport != self.context.state.viewport
            || self.client_states[self.step].zero_to_one_depth != client.zero_to_one_depth
        {
            return invalid(
                "a draw in a display list must run under the viewport and clip control that it was compiled under",
            );
        }
        if draw
            .layer
            .zip(target.layers)
            .is_some_and(|(layer, layers)| layer as u32 >= layers)
        {
            return invalid("the framebuffer has no such layer, so the result is undefined");
        }
        if self.shades_samples(draw, &target)
            && (draw.export_step[..2] != [0; 2] || draw.lookup.is_some())
        {
            return invalid(
                "a sample may lie on its pixel's border, so a shader that runs for each cannot tell its pixel",
            );
        }
        let viewport = self.context.state.viewport;
        let mut vertices = draw.sequence(viewport);
        if self.context.state.upper_left_origin {
            vertices.iter_mut().for_each(|vertex| {
                vertex[1] = (2 * viewport.y + viewport.height) as f32 - vertex[1]
            });
        }
        let extent = vertices
            .iter()
            .flatten()
            .fold(viewport.width.max(viewport.height) as f32, |most, value| {
                most.max(value.abs())
            });
        let precision = Precision::new(extent.into(), target.samples > 0);
        let call = Call {
            draw,
            target,
            color: draw_color(client.draws, draw.alpha == 1),
            precision,
            texels: draw.lookup.map(|lookup| self.texels(lookup)).transpose()?,
        };
        let primitives = assemble(draw.mode, &vertices, precision)?;
        for _ in 0..draw.instances.unwrap_or(1) {
            for (index, primitive) in primitives.iter().enumerate() {
                match primitive.corners[..] {
                    // Points and lines use front state and are never culled (§17.3.3).
                    [point] => self.point(
                        &call,
                        point,
                        Depths::of_point(primitive.depths[0]),
                        true,
                        Certainty::Yes,
                    )?,
                    [from, to] => self.line(
                        &call,
                        [from, to],
                        Depths::of_line([from, to], [primitive.depths[0], primitive.depths[1]]),
                        true,
                        primitives.len() == 1,
                    )?,
                    _ => self.polygon(&call, &primitives, index)?,
                }
            }
        }
        self.finish_rendering(&target)
    }

    /// A bitmap, or an image of colours or depths, at a raster position that the step sets
    /// (compatibility profile §14.8, §18.1). No viewport, culling or polygon state applies.
    fn draw_raster(&mut self, draw: &Draw, client: ClientState) -> Command {
        let rect = draw.rect.unwrap_or(client.viewport);
        self.context.state.raster_position = [rect.x, rect.y];
        let target = self.usable(self.context.draw, [])?;
        let state = &self.context.state;
        let is_modelled = match draw.command {
            DrawCommand::ColorPixels => {
                target.has(Aspect::Color) && state.zoom == [1; 2] && !state.transfers_color()
            }
            DrawCommand::DepthPixels => {
                target.has(Aspect::Depth)
                    && state.zoom == [1; 2]
                    && state.depth_range == [0.0, 1.0]
                    && state.transferred_depth().is_none()
            }
            DrawCommand::Bitmap
            | DrawCommand::Plain
            | DrawCommand::Indirect
            | DrawCommand::Multi
            | DrawCommand::MultiIndirect => draw.discard.is_none() || target.samples == 0,
        };
        if !is_modelled || state.upper_left_origin || client.zero_to_one_depth {
            return invalid(
                "the oracle models this `command` only with its buffer and the initial zoom, pixel transfer, depth range and clip control, and a bitmap's hole only with one sample",
            );
        }
        if !self.renders() {
            return Ok(());
        }
        self.rectangle(
            draw,
            target,
            rect,
            draw_color(client.draws, draw.alpha == 1),
        )?;
        self.finish_rendering(&target)
    }

    /// One fragment of a copied image. `None` if its colour is not known.
    pub(super) fn pixel_fragment(
        &mut self,
        target: Target,
        [x, y]: [i32; 2],
        color: Option<u16>,
    ) -> Command {
        let fragment_shader = color.map_or(FragmentShader::Empty, |_| FragmentShader::Color);
        let draw = Draw {
            fragment_shader,
            ..Draw::default()
        };
        self.rectangle(&draw, target, Rect::new(x, y, 1, 1), color.unwrap_or(0))
    }

    /// What is no polygon uses front state (§17.3.3).
    fn rectangle(&mut self, draw: &Draw, target: Target, rect: Rect, color: u16) -> Command {
        let [low, high] = corners_of(rect);
        let extent = low.iter().chain(&high).fold(
            target.area.width.max(target.area.height).into(),
            |most: f64, it| most.max(it.abs()),
        );
        let precision = Precision::new(extent, target.samples > 0);
        self.shade(
            &Call {
                draw,
                target,
                color,
                precision,
                texels: None,
            },
            Fragments {
                bounds: raster::bounds(&[low, high], 1.0),
                covers: &|x, y| raster::square_covers(low, high, x, y, precision),
                // A driver may draw it as two triangles.
                shares: &|_, _| true,
                front_facing: true,
                depths: Depths::of_point(draw.depth),
                count: None,
            },
        )
    }

    /// §14.6.1, §14.6.4.
    fn polygon(&mut self, call: &Call, primitives: &[Primitive], index: usize) -> Command {
        let Primitive {
            corners,
            depths,
            polygon,
        } = &primitives[index];
        let winding = polygon
            .as_ref()
            .map_or(Certainty::Maybe, |polygon| polygon.counter_clockwise);
        // The mirror of an upper left origin is undone for facing (§13.8, §14.6.1).
        let ccw_is_front =
            (self.context.state.front_face == gl::CCW) != self.context.state.upper_left_origin;
        for &counter_clockwise in winding.outcomes() {
            let front_facing = counter_clockwise == ccw_is_front;
            let own_face = if front_facing { gl::FRONT } else { gl::BACK };
            if self.context.state.is_enabled(gl::CULL_FACE)
                && [own_face, gl::FRONT_AND_BACK].contains(&self.context.state.cull_face)
            {
                self.tracer
                    .note_at(raster::bounds(corners, 0.0), "14.6.1", || {
                        format!("a {} polygon is culled", facing(front_facing))
                    });
                self.note_coverage(|| true);
                continue;
            }
            if self.context.state.polygon_mode != gl::FILL {
                self.outline(call, &primitives[index], front_facing, winding)?;
            } else if let Some(polygon) = polygon {
                let own = Depths::of_polygon(polygon, depths, call.precision);
                let twin = |twin: usize| {
                    if is_folded(primitives, index) || is_folded(primitives, twin) {
                        return None;
                    }
                    let other = primitives
                        .get(twin)
                        .filter(|other| own.holds(&other.corners, &other.depths))?
                        .polygon
                        .as_ref()?;
                    (other.counter_clockwise == winding).then_some(other)
                };
                let twins = [index.checked_sub(1).and_then(twin), twin(index + 1)];
                let [mut low, high] = corners_of(self.context.state.viewport);
                // §13.7.
                low[0] = low[0].max(call.draw.clip.map_or(f64::MIN, f64::from));
                let covers = |x, y| {
                    polygon
                        .covers(x, y, twins, call.precision)
                        .min(raster::square_covers(low, high, x, y, call.precision))
                };
                let bounds = raster::bounds(corners, 1.0);
                self.shade(
                    call,
                    Fragments {
                        bounds,
                        covers: &covers,
                        shares: &|x, y| polygon.shares(x, y, twins, call.precision),
                        front_facing,
                        depths: own,
                        count: None,
                    },
                )?;
            }
        }
        Ok(())
    }

    /// A polygon in `LINE` or `POINT` mode keeps its facing (§14.6.4).
    fn outline(
        &mut self,
        call: &Call,
        primitive: &Primitive,
        front_facing: bool,
        winding: Certainty,
    ) -> Command {
        let Primitive {
            corners,
            depths,
            polygon,
        } = primitive;
        let [low, high] = corners_of(self.context.state.viewport);
        let is_inside = |corner: &Point| {
            (0..2).all(|axis| low[axis] < corner[axis] && corner[axis] < high[axis])
        };
        let is_clipped = |&depth: &f32| Depths::of_point(depth).needs_clipping(&self.context.state);
        if !corners.iter().all(is_inside)
            || depths.iter().any(is_clipped)
            || call.draw.mode == gl::QUADS
            || call.draw.clip.is_some()
        {
            return invalid(
                "in LINE and POINT mode the oracle models only triangles that lie inside the viewport, between the near and far planes",
            );
        }
        // Whether a vertex that triangles share is drawn once for each is open.
        let is_sure = winding != Certainty::Maybe
            && call.draw.mode == gl::TRIANGLES
            && call.draw.indices.is_empty();
        let whole = (polygon.as_ref()).map(|it| Depths::of_polygon(it, depths, call.precision));
        for (at, next) in [(0, 1), (1, 2), (2, 0)] {
            match self.context.state.polygon_mode {
                gl::POINT => self.point(
                    call,
                    corners[at],
                    Depths::of_point(depths[at]).in_outline(whole, gl::POLYGON_OFFSET_POINT),
                    front_facing,
                    if is_sure {
                        Certainty::Yes
                    } else {
                        Certainty::Maybe
                    },
                )?,
                _ => self.line(
                    call,
                    [corners[at], corners[next]],
                    Depths::of_line([corners[at], corners[next]], [depths[at], depths[next]])
                        .in_outline(whole, gl::POLYGON_OFFSET_LINE),
                    front_facing,
                    false,
                )?,
            }
        }
        Ok(())
    }

    /// §14.4. APIs differ on points at the viewport's edge, and on the shape of multisampled ones.
    fn point(
        &mut self,
        call: &Call,
        [x, y]: Point,
        depths: Depths,
        front_facing: bool,
        drawn: Certainty,
    ) -> Command {
        let half = f64::from(call.draw.point_size) / 2.0;
        let (low, high) = ([x - half, y - half], [x + half, y + half]);
        let [viewport_low, viewport_high] = corners_of(self.context.state.viewport);
        let is_inside =
            (0..2).all(|axis| viewport_low[axis] <= low[axis] && high[axis] <= viewport_high[axis]);
        let at_most = if is_inside && call.target.samples == 0 {
            drawn
        } else {
            Certainty::Maybe
        };
        let covers = |x, y| raster::square_covers(low, high, x, y, call.precision).min(at_most);
        self.shade(
            call,
            Fragments {
                bounds: raster::bounds(&[low, high], 1.0),
                covers: &covers,
                shares: &|_, _| false,
                front_facing,
                depths,
                count: None,
            },
        )
    }

    /// §14.5.
    fn line(
        &mut self,
        call: &Call,
        [from, to]: [Point; 2],
        depths: Depths,
        front_facing: bool,
        is_alone: bool,
    ) -> Command {
        let bounds = raster::bounds(&[from, to], LINE_REACH);
        let visible = self
            .context
            .state
            .scissored(call.target.area)
            .intersection(self.context.state.viewport);
        let is_countable = is_alone
            && !depths.needs_clipping(&self.context.state)
            && call.target.samples == 0
            && visible.encloses(bounds);
        let count = is_countable.then(|| raster::line_fragments(from, to));
        self.shade(
            call,
            Fragments {
                bounds,
                covers: &|x, y| raster::line_covers(from, to, x, y),
                shares: &|_, _| false,
                front_facing,
                depths,
                count,
            },
        )
    }
}

/// Three polygons in a row on one edge do not pair off, so the edge's pixels stay open.
fn is_folded(primitives: &[Primitive], index: usize) -> bool {
    let polygon = |index: usize| primitives.get(index)?.polygon.as_ref();
    let neighbours = index
        .checked_sub(1)
        .and_then(polygon)
        .zip(polygon(index + 1));
    polygon(index)
        .zip(neighbours)
        .is_some_and(|(own, (before, after))| own.shares_an_edge_with_both([before, after]))
}

fn assemble(mode: u32, vertices: &[[f32; 3]], precision: Precision) -> Command<Vec<Primitive>> {
    let each = draw::assemble(mode, vertices.len())
        .into_iter()
        .map(|indices| {
            let depths = Vec::from_iter(indices.iter().map(|&index| vertices[index][2]));
            let corners: Vec<Point> = indices
                .iter()
                .map(|&index| [vertices[index][0].into(), vertices[index][1].into()])
                .collect();
            let polygon = if corners.len() > 2 {
                Polygon::new(corners.clone(), precision)
            } else {
                None
            };
            if corners.len() == 4 && !polygon.as_ref().is_some_and(Polygon::is_convex) {
                return invalid("a quad must be convex, with four different corners");
            }
            let is_planar =
                |quad| Depths::of_polygon(quad, &depths, precision).holds(&corners, &depths);
            if corners.len() == 4 && !polygon.as_ref().is_some_and(is_planar) {
                return invalid("a quad's corners must lie in one plane");
            }
            Ok(Primitive {
                corners,
                depths,
                polygon,
            })
        });
    each.collect()
}

fn corners_of(rect: Rect) -> [Point; 2] {
    [
        [rect.x, rect.y],
        [rect.x + rect.width, rect.y + rect.height],
    ]
    .map(|corner| corner.map(f64::from))
}
