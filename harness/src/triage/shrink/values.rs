//! Default options and simpler values. These work on a case's JSON, so they fit every kind of step.

use serde_json::{Value as Json, json};

use super::Search;

/// Names that can stand for each other, and how many of the first are tried in place of a later
/// one. Only those that do least are, since any other may have a bug of its own.
const PLAINEST_FIRST: [(usize, &str); 7] = [
    (1, "KEEP ZERO REPLACE INVERT INCR DECR INCR_WRAP DECR_WRAP"),
    (2, "ALWAYS NEVER EQUAL NOTEQUAL LESS GREATER LEQUAL GEQUAL"),
    (1, "FRAMEBUFFER DRAW_FRAMEBUFFER READ_FRAMEBUFFER"),
    (1, "TEXTURE_2D TEXTURE_2D_ARRAY TEXTURE_CUBE_MAP"),
    (
        1,
        "UNSIGNED_BYTE UNSIGNED_SHORT UNSIGNED_INT BYTE SHORT INT FLOAT",
    ),
    (1, "UNSIGNED_INT_24_8 FLOAT_32_UNSIGNED_INT_24_8_REV"),
    (1, "TRIANGLES TRIANGLE_STRIP TRIANGLE_FAN QUADS"),
];

/// Leaves out each key of a framebuffer, a draw or the case that has a default.
pub(super) fn use_defaults(search: &mut Search) {
    rewrite(search, |node| {
        let Json::Object(members) = node else {
            return Vec::new();
        };
        let keys = members
            .keys()
            .filter(|key| !["size", "steps"].contains(&key.as_str()));
        let without = |gone: &[&str]| {
            let kept = members
                .iter()
                .filter(|(key, _)| !gone.contains(&key.as_str()));
            Json::Object(
                kept.map(|(key, value)| (key.clone(), value.clone()))
                    .collect(),
            )
        };
        let together = [
            without(&["storage", "levels", "layers"]),
            without(&["implicit", "storage", "samples"]),
            without(&["mode", "vertices", "indices", "point_size"]),
        ];
        let each = keys.map(|key| without(&[key]));
        together
            .into_iter()
            .chain(each)
            .filter(|other| other != node)
            .collect()
    });
}

pub(super) fn simplify(search: &mut Search) {
    rewrite(search, |node| match node {
        Json::Number(number) => match number.as_i64() {
            Some(value) => simpler_integers(value)
                .into_iter()
                .map(Json::from)
                .collect(),
            None => plainer(&[0.5, 1.0, 0.0, 0.25, 0.75].map(Json::from), node, true),
        },
        Json::String(text) => match text
            .strip_prefix("0x")
            .map(|hex| u32::from_str_radix(hex, 16))
        {
            Some(Ok(mask)) => simpler_masks(mask).into_iter().map(Json::from).collect(),
            _ => PLAINEST_FIRST
                .iter()
                .flat_map(|(tried, names)| {
                    let names = Vec::from_iter(names.split(' ').map(Json::from));
                    plainer(&names, node, false).into_iter().take(*tried)
                })
                .collect(),
        },
        // The names of a bitfield; other arrays are refused at any other length.
        Json::Array(bits) if bits.len() > 1 && bits.iter().all(Json::is_string) => (0..bits.len())
            .map(|gone| json!([&bits[..gone], &bits[gone + 1..]].concat()))
            .collect(),
        _ => Vec::new(),
    });
}

/// What comes before `value` in `order`. For a value that is not in it: all, or nothing.
fn plainer(order: &[Json], value: &Json, all_if_absent: bool) -> Vec<Json> {
    let absent = if all_if_absent { order.len() } else { 0 };
    order[..order
        .iter()
        .position(|known| known == value)
        .unwrap_or(absent)]
        .to_vec()
}

/// Nearer to 0, the nearest first.
fn simpler_integers(value: i64) -> Vec<i64> {
    let landmarks = [0, 1, -1, 2, 128, 255, 256];
    let cuts =
        std::iter::successors(Some(value / 2), |cut| Some(cut / 2)).take_while(|&cut| cut != 0);
    let all = landmarks
        .into_iter()
        .chain(cuts.take(8).map(|cut| value - cut));
    all.filter(|other| other.abs() < value.abs()).collect()
}

/// The usual mask, or one with fewer bits.
fn simpler_masks(mask: u32) -> Vec<u32> {
    if mask == 0xFF {
        return Vec::new();
    }
    let fewer = [0x0F, 0xFF, 0x1FF]
        .into_iter()
        .chain((0..8).rev().map(|bit| !(1 << bit)));
    let fewer = fewer.map(|kept| mask & kept).filter(|&other| other != mask);
    std::iter::once(0xFF).chain(fewer).collect()
}

/// Offers the alternatives to each node, parents first, and stays on a node while one is taken.
fn rewrite(search: &mut Search, alternatives: impl Fn(&Json) -> Vec<Json>) {
    let mut at = 0;
    let mut root = search.best.to_json();
    let mut places = pointers(&root, String::new());
    while let Some(place) = places.get(at).filter(|_| !search.is_over()) {
        let mut offered = root
            .pointer(place)
            .map(&alternatives)
            .unwrap_or_default()
            .into_iter();
        let is_taken = offered.any(|alternative| {
            let mut candidate = root.clone();
            if let Some(node) = candidate.pointer_mut(place) {
                *node = alternative;
            }
            search.offer_text(&candidate.to_string())
        });
        if is_taken {
            root = search.best.to_json();
            places = pointers(&root, String::new());
        } else {
            at += 1;
        }
    }
}

/// The JSON pointer of every node. No key of a case needs escaping.
fn pointers(node: &Json, own: String) -> Vec<String> {
    // Drivers round a sample count up, so a smaller one only misleads.
    if own.ends_with("/samples") {
        return Vec::new();
    }
    let children: Vec<(String, &Json)> = match node {
        Json::Array(items) => (0..).map(|at: usize| at.to_string()).zip(items).collect(),
        Json::Object(members) => members
            .iter()
            .map(|(key, value)| (key.clone(), value))
            .collect(),
        _ => Vec::new(),
    };
    let below = children
        .into_iter()
        .flat_map(|(key, child)| pointers(child, format!("{own}/{key}")));
    std::iter::once(own.clone()).chain(below).collect()
}
