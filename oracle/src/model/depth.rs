//! A fragment's depth: interpolation (§14.6.1), near and far clipping (§13.7), the depth range
//! (§13.8.1), polygon offset (§14.6.5) and clamping (§17.3.4).

use super::raster::{LINE_REACH, Point, Polygon, Precision, centre};
use super::state::State;
use crate::case::draw::Draw;
use crate::gl;
use crate::observation::{Certainty, DepthScale, Span, window_depth};

/// Stands for a depth or a slope that has no bound.
const UNBOUNDED: f64 = 1e9;
/// How far past a plane or a bound a depth must lie to be surely beyond it.
const CLEARANCE: f64 = 1e-3;
/// The most that a unit of offset is taken to be: four steps of a 16-bit buffer.
const LARGEST_UNIT: f64 = 1.0 / 16384.0;
/// This many units outweigh the rounding of a depth on its way from a vertex or a clear.
const SURE_UNITS: f32 = 32.0;

/// The depths across a primitive, before the depth range.
#[derive(Clone, Copy)]
pub struct Depths {
    /// Of its vertices, the lowest and the highest.
    extremes: [f32; 2],
    /// At the origin, and the change for each pixel in x and in y.
    plane: [f64; 3],
    /// How far from the plane a fragment may lie.
    doubt: f64,
    /// The least and the most that a driver may find its slope to be. Only a polygon has one.
    slope: Option<[f64; 2]>,
    /// The capability that enables an offset for it.
    offset_by: u32,
}

impl Depths {
    pub fn of_point(depth: f32) -> Depths {
        Depths::within([depth; 2], 0.0)
    }

    /// Where along the line a fragment lies is open, and it may lie past an end.
    pub fn of_line([from, to]: [Point; 2], [start, end]: [f32; 2]) -> Depths {
        let length = (to[0] - from[0]).hypot(to[1] - from[1]).max(1e-9);
        let overshoot = f64::from(end - start).abs() * 2.0 * LINE_REACH / length;
        Depths::within([start.min(end), start.max(end)], overshoot)
    }

    pub fn of_polygon(polygon: &Polygon, depths: &[f32], precision: Precision) -> Depths {
        let each = || depths.iter().copied();
        let extremes = [
            each().fold(f32::MAX, f32::min),
            each().fold(f32::MIN, f32::max),
        ];
        let without_plane = |doubt, steepest| Depths {
            slope: Some([0.0, steepest]),
            ..Depths::within(extremes, doubt)
        };
        if extremes[0] == extremes[1] {
            // Clipping makes new vertices, whose depths are rounded.
            return without_plane(0.0, 1e-6);
        }
        if polygon.counter_clockwise == Certainty::Maybe {
            return without_plane(UNBOUNDED, UNBOUNDED);
        }
        let vertex = |at: usize| {
            [
                polygon.corners[at][0],
                polygon.corners[at][1],
                depths[at].into(),
            ]
        };
        let first = vertex(0);
        let [[ax, ay, az], [bx, by, bz]] =
            [1, 2].map(|at| [0, 1, 2].map(|axis| vertex(at)[axis] - first[axis]));
        let area = ax * by - ay * bx;
        let [dx, dy] = [(az * by - bz * ay) / area, (ax * bz - bx * az) / area];
        let kept = 1.0 - polygon.distortion(precision);
        Depths {
            extremes,
            plane: [first[2] - dx * first[0] - dy * first[1], dx, dy],
            doubt: (dx.abs() + dy.abs()) * precision.reach()
                + 1e-5 * f64::from(extremes[1] - extremes[0]),
            slope: Some([dx.abs().max(dy.abs()) * kept, dx.hypot(dy) / kept]),
            offset_by: gl::POLYGON_OFFSET_FILL,
        }
    }

    fn within(extremes: [f32; 2], doubt: f64) -> Depths {
        let [low, high] = extremes.map(f64::from);
        Depths {
            extremes,
            plane: [(low + high) / 2.0, 0.0, 0.0],
            doubt: (high - low) / 2.0 + doubt,
            slope: None,
            offset_by: gl::POLYGON_OFFSET_FILL,
        }
    }

    /// A corner or an edge of a polygon is offset as that is. One without area has any slope.
    pub fn in_outline(self, polygon: Option<Depths>, offset_by: u32) -> Depths {
        let slope = polygon.map_or(Some([0.0, UNBOUNDED]), |it| it.slope);
        Depths {
            slope,
            offset_by,
            ..self
        }
    }

    pub fn is_flat(&self) -> bool {
        self.extremes[0] == self.extremes[1]
    }

    fn on_plane(&self, [x, y]: Point) -> f64 {
        self.plane[0] + self.plane[1] * x + self.plane[2] * y
    }

    /// Whether these vertices lie in its plane.
    pub fn holds(&self, corners: &[Point], depths: &[f32]) -> bool {
        let tolerance = if self.is_flat() { 0.0 } else { 1e-6 };
        let mut each = corners.iter().zip(depths);
        each.all(|(&corner, &depth)| (self.on_plane(corner) - f64::from(depth)).abs() <= tolerance)
    }

    fn at(&self, x: i32, y: i32) -> [f64; 2] {
        [-self.doubt, self.doubt].map(|doubt| self.on_plane(centre(x, y)) + doubt)
    }

    pub fn needs_clipping(&self, state: &State) -> bool {
        (self.extremes[0] < 0.0 || self.extremes[1] > 1.0) && !state.is_enabled(gl::DEPTH_CLAMP)
    }

    /// Whether the fragment lies between the near and the far plane.
    pub fn is_inside(&self, x: i32, y: i32) -> Certainty {
        match self.at(x, y) {
            [low, high] if high < -CLEARANCE || low > 1.0 + CLEARANCE => Certainty::No,
            [low, high] if low > CLEARANCE && high < 1.0 - CLEARANCE => Certainty::Yes,
            _ => Certainty::Maybe,
        }
    }

    /// The readings of the depth with which the fragment is tested.
    pub fn tested(&self, x: i32, y: i32, draw: &Draw, state: &State, scale: &DepthScale) -> Span {
        let [near, far] = [0.0, 1.0].map(|depth| window_depth(depth, state.depth_range));
        let is_clamped = state.is_enabled(gl::DEPTH_CLAMP);
        let [least, most] = match is_clamped {
            true => [near.min(far), near.max(far)],
            false => [0.0, 1.0],
        };
        // Early tests ignore a written depth (§14.9.4, §15.2.3).
        if let Some(written) = draw.frag_depth.filter(|_| !draw.early_tests) {
            return scale.assigned(written.clamp(least, most)).into();
        }
        let [factor, units] = state.polygon_offset;
        let is_offset = state.is_enabled(self.offset_by) && [factor, units] != [0.0; 2];
        let slope = self.slope.filter(|_| is_offset);
        let depth_range = f64::from(far - near);
        let [mut low, mut high] = sorted(
            self.at(x, y)
                .map(|depth| f64::from(near) + depth_range * depth),
        );
        if let Some(slope) = slope {
            let by_slope = sorted(slope.map(|slope| slope * depth_range.abs() * f64::from(factor)));
            let by_units = sorted([0.0, f64::from(units) * LARGEST_UNIT]);
            low += by_slope[0] + by_units[0];
            high += by_slope[1] + by_units[1];
        }
        let flat = window_depth(self.extremes[0].clamp(0.0, 1.0), state.depth_range);
        // In a float buffer, the unit shrinks with the depth and the rounding does not.
        let has_room =
            least.max(1.0 / 16.0) < flat && f64::from(flat) < f64::from(most) - CLEARANCE;
        match slope {
            _ if is_clamped && low > f64::from(most) + CLEARANCE => scale.assigned(most).into(),
            _ if is_clamped && high < f64::from(least) - CLEARANCE => scale.assigned(least).into(),
            None if state.depth_range == [0.0; 2] => scale.assigned(0.0).into(),
            None if self.is_flat() => scale.rounded(flat).into(),
            Some(_)
                if self.is_flat() && has_room && units.abs() >= SURE_UNITS + 4.0 * factor.abs() =>
            {
                let end = if units < 0.0 { low } else { high };
                scale.moved(flat, (end as f32).clamp(least, most) - flat)
            }
            _ => scale.between(
                (low as f32).clamp(least, most),
                (high as f32).clamp(least, most),
            ),
        }
    }
}

fn sorted([one, other]: [f64; 2]) -> [f64; 2] {
    [one.min(other), one.max(other)]
}
