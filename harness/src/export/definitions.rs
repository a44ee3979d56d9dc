//! The arrays, functions and macros that a reproducer needs, gathered while its statements are written.

use stencilcheck_plan::QUAD;

use std::collections::BTreeMap;

use super::text::{float, list, wrap};

#[derive(Default)]
pub struct Definitions {
    /// Each one's name, and its text with `@` for that.
    named: Vec<(String, String)>,
    /// The functions that are called by their bare names, and whose type each has.
    pub functions: BTreeMap<String, &'static str>,
    /// The most bytes that are read or generated at once, and the most pixels.
    pub bytes: usize,
    pub values: usize,
    /// Some expected pixel has more than one value.
    pub has_open_pixels: bool,
}

impl Definitions {
    /// Returns the name that stands for `@` in `text`.
    pub fn define(&mut self, stem: &str, text: String) -> String {
        if let Some((name, _)) = self.named.iter().find(|(_, known)| *known == text) {
            return name.clone();
        }
        let is_alike =
            |(name, _): &&(String, String)| name.trim_end_matches(char::is_numeric) == stem;
        let name = match self.named.iter().filter(is_alike).count() {
            0 => stem.to_owned(),
            alike => format!("{stem}{}", alike + 1),
        };
        self.named.push((name.clone(), text));
        name
    }

    pub fn array(&mut self, stem: &str, c_type: &str, elements: String) -> String {
        self.define(stem, format!("static const {c_type} @[] = {{{elements}}};"))
    }

    /// Each has a clip position, a point size and a colour of four bits a channel.
    pub fn vertices(&mut self, bytes: &[u8]) -> String {
        let floats: Vec<f32> = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&one| f32::from_ne_bytes(one))
            .collect();
        let (mut rest, mut items) = (floats.as_chunks::<8>().0, Vec::new());
        while let [first @ [x, y, z, size, channels @ ..], ..] = rest {
            let color = channels.iter().fold(0, |color, channel| {
                color << 4 | (channel * 15.0).round() as u16
            });
            let is_corner = |(vertex, corner): (&[f32; 8], [f32; 2])| {
                vertex[..2] == corner && vertex[2..] == first[2..]
            };
            let is_quad = *size == 1.0 && rest.len() >= 6 && rest.iter().zip(QUAD).all(is_corner);
            items.push(match is_quad {
                true => format!("QUAD({}, {color:#06x})", float(*z)),
                false => format!(
                    "VERTEX({}, {color:#06x})",
                    list([*x, *y, *z, *size].map(float))
                ),
            });
            rest = &rest[if is_quad { 6 } else { 1 }..];
        }
        self.array("vertices", "GLfloat", list(items))
    }

    /// Arrays, and then functions with a blank line after each.
    pub fn text(&self) -> [String; 2] {
        let (mut arrays, mut functions) = (String::new(), String::new());
        for (name, text) in &self.named {
            match wrap(&text.replace('@', name), 0) {
                text if text.ends_with(";\n") => arrays += &text,
                text => functions += &format!("{text}\n"),
            }
        }
        [arrays, functions]
    }

    /// The macros through which GL's functions are called by their bare names.
    pub fn macros(&self, loader: &str) -> String {
        let define = |(name, like): (&String, &&str)| match name == like {
            true => format!("#define {name}(...) GL({name})(__VA_ARGS__)\n"),
            false => format!(
                "#define {name}(...) ((__typeof__(&{like})){loader}(\"{name}\"))(__VA_ARGS__)\n"
            ),
        };
        self.functions.iter().map(define).collect()
    }
}
