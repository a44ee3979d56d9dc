//! A case file: parsed once, then expanded and validated one variant at a time.

mod outline;

pub use outline::Outline;

use serde_json::{Map, Value as Json, json};

use crate::case::SuffixName;
use crate::case::{Case, Invalid, step::Step};
use crate::implementation::Spelling;
use crate::json::codec::{Codec, Within};
use crate::json::matrix::Matrix;
use crate::json::node::Member;
use crate::json::node::{Kind, Node, Result as Parsed};
use crate::json::source::{Error, Problem, decode};
use crate::json::{schema::hoist, text::wrapped};
use crate::limits;
use crate::model::{advice, validate};
use crate::observation::Observation;

const FORMAT_VERSION: i32 = 1;

/// A case written in JSON, with one variant for each combination of its matrix.
#[derive(Debug)]
pub struct CaseFile {
    path: String,
    text: String,
    body: Node,
    matrix: Matrix,
}

impl CaseFile {
    /// Reads a case from the bytes of its file. `path` only names the file in errors.
    pub fn parse(path: &str, bytes: &[u8]) -> Result<CaseFile, Error> {
        if bytes.len() > limits::FILE_BYTES {
            let cause = format!(
                "the file is larger than the limit of {} MiB",
                limits::FILE_BYTES >> 20
            );
            return Err(Error::new(path, "", Problem { offset: 0, cause }));
        }
        let text = decode(bytes);
        match split(&text) {
            Ok((body, matrix)) => Ok(CaseFile {
                path: path.to_owned(),
                text,
                body,
                matrix,
            }),
            Err(problem) => Err(Error::new(path, &text, problem)),
        }
    }

    /// How many variants there are: 1 without a matrix.
    pub fn variants(&self) -> usize {
        self.matrix.variants()
    }

    /// What a variant appends to the case's name, such as `.INCR.BACK`.
    pub fn variant_suffix(&self, variant: usize) -> String {
        self.matrix.suffix(variant)
    }

    /// The main framebuffer's stencil values at the end of a variant, top row first.
    ///
    /// A pixel for which the specification allows more than one value is `None`. Without a stencil
    /// buffer there are no rows.
    pub fn final_stencil(&self, variant: usize) -> Result<Vec<Vec<Option<u16>>>, Error> {
        let (_, observation) = validated_case(self, variant)?;
        let rows = observation
            .final_stencil()
            .into_iter()
            .flat_map(|plane| plane.rows_top_first());
        Ok(rows
            .map(|row| row.iter().map(|value| value.exact()).collect())
            .collect())
    }

    /// A variant's JSON, the number of values in that, and its case.
    fn expand(&self, variant: usize) -> Parsed<(Node, usize, Case)> {
        let (mut node, values) = self.matrix.expand(&self.body, variant)?;
        splice_steps(&mut node)?;
        take_suffixes(&mut node)?;
        Case::read(&node).map(|case| (node, values, case))
    }

    /// Reads a variant, and refuses it where `check` does.
    fn read<T>(
        &self,
        variant: usize,
        check: impl FnOnce(&Case) -> Result<T, Invalid>,
    ) -> Result<(Case, T), Error> {
        let variants = self.variants() as u64;
        let read = || -> Parsed<(Case, T)> {
            if variant >= self.variants() {
                return self.body.refuse(format!("there is no variant {variant}"));
            }
            let (node, values, case) = self.expand(variant)?;
            let located = |invalid: Invalid| Problem {
                offset: node.locate(&invalid.place).offset,
                cause: invalid.cause,
            };
            case.check_shape().map_err(located)?;
            if values as u64 * variants > limits::FILE_VALUES
                || case.work() * variants > limits::FILE_WORK
            {
                return node.refuse(format!(
                    "{variants} variants of a case this large are over the limit for one file"
                ));
            }
            let checked = check(&case).map_err(located)?;
            Ok((case, checked))
        };
        read().map_err(|mut problem| {
            if let (Some(labels), true) = (
                self.variant_suffix(variant).strip_prefix('.'),
                variant < self.variants(),
            ) {
                problem.cause += &format!(" (in variant {labels})");
            }
            Error::new(&self.path, &self.text, problem)
        })
    }
}

/// A variant that has not been through the oracle: for files that are known to be valid.
pub fn expanded_case(file: &CaseFile, variant: usize) -> Result<Case, Error> {
    file.read(variant, |_| Ok(())).map(|(case, ())| case)
}

/// A variant whose every `expect` holds, with the oracle's answer for a nominal driver.
pub fn validated_case(file: &CaseFile, variant: usize) -> Result<(Case, Observation), Error> {
    file.read(variant, validate)
}

/// What is likely a slip in a valid file: the advice that its first and its last variant both get.
pub fn doubts(file: &CaseFile) -> Vec<Error> {
    let of_variant = |variant: usize| -> Vec<Error> {
        let Ok((node, _, case)) = file.expand(variant) else {
            return Vec::new();
        };
        let located = |Invalid { place, cause }| {
            let offset = node.locate(&place).offset;
            Error::new(&file.path, &file.text, Problem { offset, cause })
        };
        advice(&case).into_iter().map(located).collect()
    };
    let mut doubts = of_variant(0);
    if file.variants() > 1 && !doubts.is_empty() {
        let last = of_variant(file.variants() - 1);
        doubts.retain(|doubt| last.contains(doubt));
    }
    doubts
}

/// Parts the keys that speak of the file from those that describe a case.
fn split(text: &str) -> Parsed<(Node, Matrix)> {
    let mut body = Node::parse(text)?;
    let Kind::Object(members) = &mut body.kind else {
        return body.expected("a case, which is an object");
    };
    let mut take = |key: &str| {
        Some(
            members
                .remove(members.iter().position(|member| member.key == key)?)
                .value,
        )
    };
    let (_, version, matrix, define) = (
        take("$schema"),
        take("version"),
        take("matrix"),
        take("define"),
    );
    if let Some(node) = version {
        let version = Within::<1, 1_000_000>::read(&node)?;
        if version > FORMAT_VERSION {
            return node.refuse(format!(
                "the case has format version {version}, and this stencilcheck reads up to {FORMAT_VERSION}; upgrade it"
            ));
        }
    }
    let keys: Vec<&str> = Case::KEYS
        .iter()
        .copied()
        .chain(["$schema", "version", "matrix", "define"])
        .collect();
    if let Some(stray) = members
        .iter()
        .find(|member| !keys.contains(&member.key.as_str()))
    {
        return crate::json::node::unknown(stray.key_offset, "key", &stray.key, &keys);
    }
    let matrix = Matrix::new(matrix.as_ref(), define.as_ref(), &body)?;
    Ok((body, matrix))
}

/// A step that is named as an extension names it stands for the core one, and the key `spelling`.
fn take_suffixes(case: &mut Node) -> Parsed<()> {
    let mut spelling = case.child("spelling").cloned();
    let Kind::Object(members) = &mut case.kind else {
        return Ok(());
    };
    let steps = members.iter_mut().find(|member| member.key == "steps");
    let Some(Kind::Array(steps)) = steps.map(|steps| &mut steps.value.kind) else {
        return Ok(());
    };
    let is_given = spelling.is_some();
    for step in steps {
        if let Kind::Object(calls) = &mut step.kind
            && let [call] = &mut calls[..]
            && let Some((function, suffix)) = Spelling::split(&call.key)
            && !Step::NAMES.contains(&call.key.as_str())
        {
            let own = Node {
                offset: call.key_offset,
                kind: Kind::String(suffix.name().to_owned()),
            };
            if SuffixName::read(spelling.get_or_insert(own.clone()))? != suffix {
                return own.refuse("a case has one `spelling`, and this is a second suffix");
            }
            call.key = function.to_owned();
        }
    }
    members.extend(spelling.filter(|_| !is_given).map(|value| Member {
        key: "spelling".to_owned(),
        key_offset: value.offset,
        value,
    }));
    Ok(())
}

/// An array among the steps stands for its steps, so that a parameter can hold several.
fn splice_steps(case: &mut Node) -> Parsed<()> {
    fn flatten(node: Node, into: &mut Vec<Node>) {
        match node.kind {
            Kind::Array(items) => items.into_iter().for_each(|item| flatten(item, into)),
            _ => into.push(node),
        }
    }
    if let Kind::Object(members) = &mut case.kind
        && let Some(steps) = members.iter_mut().find(|member| member.key == "steps")
        && let Kind::Array(items) = &mut steps.value.kind
    {
        std::mem::take(items)
            .into_iter()
            .for_each(|item| flatten(item, items));
        // Here as well as in the typed case, whose steps are many times larger.
        let count = items.len();
        if count > limits::STEPS {
            return steps.value.refuse(format!(
                "{count} steps are more than the limit of {}",
                limits::STEPS
            ));
        }
    }
    Ok(())
}

/// The JSON Schema of a case file.
pub fn schema() -> Json {
    let mut schema = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "stencilcheck case" });
    if let (Json::Object(root), Json::Object(case)) = (&mut schema, Case::literal_schema()) {
        root.extend(case);
    }
    let properties = &mut schema["properties"];
    properties["$schema"] = json!({ "type": "string" });
    properties["version"] =
        json!({ "const": FORMAT_VERSION, "description": "The version of the case format." });
    properties["matrix"] = json!({
        "description": "One variant for each combination of values. \"$name\" in the case stands for the value.",
        "type": "object",
        "additionalProperties": { "type": ["array", "object"], "minItems": 1, "minProperties": 1 },
    });
    properties["define"] = json!({ "description": "Values that \"$name\" stands for in every variant.", "type": "object" });
    let mut definitions = Map::new();
    hoist(properties, &mut definitions);
    let mut step = Step::definition();
    hoist(&mut step, &mut definitions);
    let unhoisted = [
        ("step", step),
        ("parameter", json!({ "type": "string", "pattern": "^\\$" })),
        (
            "spelled_number",
            json!({ "type": "string", "pattern": "^[-+~]?(0[xX][0-9a-fA-F]+|0[bB][01]+|[0-9]+)[uUlL]*$" }),
        ),
    ];
    definitions.extend(unhoisted.map(|(name, schema)| (name.to_owned(), schema)));
    schema["definitions"] = definitions.into();
    schema
}

/// The schema as a file.
pub fn schema_text() -> String {
    wrapped(&schema()) + "\n"
}
